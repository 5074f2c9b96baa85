//! The `beside` section: this checkout's speed against that of an earlier commit. Both are linked into
//! one program and take turns, since two runs of a program differ by more than most changes do.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::harness::race::Input;
use crate::harness::scratch::Scratch;
use crate::harness::table::{self, Table};
use crate::harness::{cargo, files};
use crate::options::Options;
use crate::{Result, expr, json, lua};

/// The modules of `programs/side.rs`, and where they are in the repository.
const MODULES: [(&str, &[&str]); 4] = [
    ("bench/src/proto", &["grammar.rs"]),
    ("bench/src/json", &["foresee.rs", "foresee_grammar.rs", "value.rs"]),
    ("bench/src/expr", &["eval.rs", "foresee.rs"]),
    ("examples/src/lua", &["ast.rs", "grammar.rs", "lexical.rs"]),
];

pub fn run(options: &Options) -> Result {
    let commit = options.commit.as_deref().ok_or("`beside` needs `--commit`")?;
    let earlier = checkout(commit)?;
    let folder = program(earlier.path())?;
    let runs = options.runs_or(41).to_string();

    let mut rows = Vec::new();
    for input in json::inputs::documents(&options.json_files)? {
        rows.push((&["JSON parse", "JSON check"][..], input));
    }
    rows.push((&["JSON parse"], json::inputs::messages()));
    rows.push((&["expressions"], expr::inputs::program()));
    let chunks = lua::corpus::chunks(&options.lua_files)?;
    let lua = Input::single("corpus", chunks.into_iter().map(|chunk| chunk.text).collect());
    rows.push((&["Lua parse", "Lua check", "Lua recover", "Lua tree"], lua));
    if let Some(folder) = &options.folder {
        let texts = files::under(folder, "proto")?
            .iter()
            .map(fs::read_to_string)
            .collect::<std::io::Result<Vec<_>>>()?;
        rows.push((
            &["Proto check", "Proto tree"],
            Input { name: format!("{} files", texts.len()), texts },
        ));
    }

    println!("## Beside commit {commit}\n");
    println!("Medians of {runs} interleaved runs. A ratio above 1 is faster now.\n");
    let table = Table::start("call", &["then", "now", "ratio"]);
    for (calls, Input { name, texts }) in rows {
        let file = folder.write("texts", texts.join("\0"))?;
        let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
        for call in calls {
            let mut command = cargo::command(&folder, "run --quiet --release --");
            let output = cargo::output(command.args([call, &*runs]).arg(&file))?;
            let times =
                output.lines().map(str::parse).collect::<std::result::Result<Vec<f64>, _>>()?;
            let speed = |side: usize| format!("{:.0} MB/s", megabytes / times[side]);
            let cells = [speed(0), speed(1), table::ratio(times[0] / times[1])];
            table.row(&format!("{call}, {name}"), &cells);
        }
    }
    println!();
    Ok(())
}

fn checkout(commit: &str) -> Result<Scratch> {
    let folder = Scratch::new("earlier")?;
    let git = || Command::new("git");
    cargo::output(
        git().args(["clone", "--no-checkout"]).args([cargo::repository(), folder.path()]),
    )?;
    cargo::output(git().args(["checkout", commit]).current_dir(folder.path()))?;
    // A lock file cannot hold two packages of one name and version.
    let manifest = fs::read_to_string(folder.path().join("Cargo.toml"))?;
    let version = manifest.lines().find_map(|line| line.strip_prefix("version = "));
    let version = version.ok_or("that commit has no version")?.trim_matches('"');
    folder.write("Cargo.toml", manifest.replace(&format!("{version}\""), "0.0.0\""))?;
    Ok(folder)
}

fn program(earlier: &Path) -> Result<Scratch> {
    let folder = cargo::package("beside", "")?;
    let mut manifest = fs::read_to_string(folder.path().join("Cargo.toml"))? + "[dependencies]\n";
    for (side, repository) in [("then", earlier), ("now", cargo::repository())] {
        manifest += &format!("{side} = {{ path = {side:?} }}\n");
        let package = format!("[package]\nname = {side:?}\nedition = \"2024\"\n");
        let dependency = format!("foresee = {{ path = {:?} }}", repository.join("runtime"));
        folder.write(
            format!("{side}/Cargo.toml"),
            format!("{package}[dependencies]\n{dependency}"),
        )?;
        folder.write(format!("{side}/src/lib.rs"), include_str!("../programs/side.rs"))?;
        for (from, files) in MODULES {
            let module = Path::new(side).join("src").join(from.rsplit('/').next().unwrap_or(from));
            for file in files {
                folder.write(
                    module.join(file),
                    fs::read(cargo::repository().join(from).join(file))?,
                )?;
            }
        }
    }
    folder.write("Cargo.toml", manifest)?;
    folder.write("src/main.rs", include_str!("../programs/sides.rs"))?;
    folder.write("src/heap.rs", include_str!("harness/heap.rs"))?;
    Ok(folder)
}
