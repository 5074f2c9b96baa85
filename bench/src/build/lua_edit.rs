//! The wait after editing the Lua example's grammar, measured on a copy of the repository.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::Result;
use crate::harness::scratch::Scratch;
use crate::harness::{cargo, median};

const GRAMMAR: &str = "examples/src/lua/grammar.rs";
const BUILD: &str = "build --package foresee-examples --bin lua";

pub fn rebuild_time(runs: usize) -> Result<Duration> {
    // The examples inherit from the workspace's manifest, so they cannot be copied alone.
    let copy = Scratch::new("lua-edit")?;
    copy_sources(Path::new(""), &copy)?;
    let grammar = fs::read_to_string(copy.path().join(GRAMMAR))
        .map_err(|error| format!("{GRAMMAR}: {error}"))?;
    let (header, rules) = split_after_header(&grammar).ok_or("no header in the Lua grammar")?;
    cargo::time(&mut cargo::command(&copy, BUILD))?;

    let rebuild = |run| {
        // A new rule and new tokens change both the table and the lexer, and differently each time.
        let tokens: String = (0..=run).map(|index| format!(" \"@{index}\"")).collect();
        copy.write(GRAMMAR, format!("{header}\npub added_rule ::={tokens};{rules}"))?;
        cargo::time(&mut cargo::command(&copy, BUILD))
    };
    Ok(median((0..runs).map(rebuild).collect::<Result<_>>()?))
}

fn split_after_header(source: &str) -> Option<(&str, &str)> {
    let start = source.find("pub grammar Lua")?;
    Some(source.split_at(start + source[start..].find(';')? + 1))
}

fn copy_sources(folder: &Path, copy: &Scratch) -> Result {
    for entry in fs::read_dir(cargo::repository().join(folder))? {
        let entry = entry?;
        let path = folder.join(entry.file_name());
        if entry.path().is_file() {
            copy.write(&path, fs::read(entry.path())?)?;
        } else if entry.file_type()?.is_dir()
            && !path.ends_with("target")
            && !path.ends_with(".git")
        {
            copy_sources(&path, copy)?;
        }
    }
    Ok(())
}
