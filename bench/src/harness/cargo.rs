//! Runs Cargo on a throwaway package.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use super::scratch::Scratch;
use crate::Result;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("bench/ is inside the repository")
}

/// The manifest section of a package that uses this checkout of foresee.
pub fn foresee_dependency() -> String {
    format!("[dependencies]\nforesee = {{ path = {:?} }}\n", repository().join("runtime"))
}

/// A binary package called `subject`, without sources. Its downloads are done, so none is timed.
pub fn package(name: &str, dependencies: &str) -> Result<Scratch> {
    let folder = Scratch::new(name)?;
    let header = "[package]\nname = \"subject\"\nedition = \"2024\"\n\n[workspace]\n\n\
                  [profile.release]\nstrip = true\n\n";
    folder.write("Cargo.toml", format!("{header}{dependencies}"))?;
    // The versions that are built here are then those that are raced.
    folder.write("Cargo.lock", include_str!("../../Cargo.lock"))?;
    folder.write("src/main.rs", "fn main() {}")?;
    time(&mut command(&folder, "fetch"))?;
    Ok(folder)
}

pub fn command(folder: &Scratch, arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split(' ')).current_dir(folder.path());
    // A shared target folder or a compiler cache would make a cold build warm.
    command.env("CARGO_TARGET_DIR", folder.path().join("target")).env("RUSTC_WRAPPER", "");
    command
}

/// How long a command takes to succeed.
pub fn time(command: &mut Command) -> Result<Duration> {
    let start = Instant::now();
    output(command)?;
    Ok(start.elapsed())
}

/// What a command prints, if it succeeds.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        let (program, log) =
            (command.get_program().display(), String::from_utf8_lossy(&output.stderr));
        return Err(format!("{program} failed:\n{log}").into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The size of the stripped binary, once `cargo build --release` has run on a [`package`].
pub fn release_size(folder: &Scratch) -> Result<usize> {
    let binary = format!("target/release/subject{}", env::consts::EXE_SUFFIX);
    Ok(fs::metadata(folder.path().join(binary))?.len() as usize)
}
