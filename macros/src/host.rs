//! Finding out which program runs the macro, and at what optimisation level.

use std::{env, fs};

/// Goes by the name of the program in which rust-analyzer runs macros. Its environment variables would not
/// do, since the real builds that it starts inherit them.
pub(crate) fn is_editor() -> bool {
    let program = env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

/// Reads the optimisation level from rustc's arguments, the only source. `cfg(debug_assertions)` is a setting
/// of its own, and a build script would learn the level of foresee's crates, which a profile can set apart
/// from the user's. A wrong answer costs time, but either expansion is right in any build.
pub(crate) fn optimises_for_speed() -> bool {
    let mut arguments = Vec::new();
    for argument in env::args_os() {
        let argument = argument.to_string_lossy();
        // `@path` stands for the lines of a file.
        match argument.strip_prefix('@').map(fs::read_to_string) {
            Some(Ok(file)) => arguments.extend(file.lines().map(String::from)),
            _ => arguments.push(argument.into_owned()),
        }
    }
    asks_for_speed(&arguments)
}

/// If the arguments give several levels, the last one counts.
fn asks_for_speed(arguments: &[String]) -> bool {
    let level = arguments.iter().rev().find_map(|argument| {
        let option = argument.trim_start_matches("-C").trim_start_matches("--codegen=");
        let level = option.strip_prefix("opt-level=").or(option.strip_prefix("opt_level="));
        if argument == "-O" { Some("3") } else { level }
    });
    matches!(level, Some("1" | "2" | "3"))
}

#[test]
fn reads_each_spelling_of_the_level() {
    let asks = |line: &str| asks_for_speed(&line.split(' ').map(String::from).collect::<Vec<_>>());
    for line in ["-C opt-level=3", "-Copt-level=1", "--codegen=opt-level=2", "-Copt-level=0 -O"] {
        assert!(asks(line), "{line}");
    }
    for line in ["-C debug-assertions=off", "-C opt-level=z", "-Copt-level=s", "-O -Copt_level=0"] {
        assert!(!asks(line), "{line}");
    }
}
