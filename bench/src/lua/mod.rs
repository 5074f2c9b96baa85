//! The sections on foresee's Lua example: `lua` and `linear`.

mod corpus;
mod foresee;
pub mod linear;
mod linear_inputs;
mod luac;

use full_moon::LuaVersion;
use full_moon::ast::Ast;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Input, Race, Unit};
use crate::options::Options;
use corpus::Chunk;
use luac::Luac;

pub fn run(options: &Options) -> Result {
    let chunks = corpus::chunks(&options.lua_files)?;
    if chunks.is_empty() {
        println!("Lua: skipped. Name some .lua files, or install lua-penlight and luarocks.\n");
        return Ok(());
    }
    let luac = Luac::find()?;
    if luac.is_none() {
        eprintln!("luac5.4 is not installed, so it is left out");
    }
    Race {
        title: "Lua",
        unit: Unit::MegabytesPerSecond,
        inputs: &[join_accepted(&chunks, luac.as_ref())?],
        edge_cases: &[],
        contenders: parsers(luac.as_ref()),
    }
    .run(options)
}

fn parsers<'a>(luac: Option<&'a Luac>) -> Vec<Contender<'a, ()>> {
    let in_process = [
        Contender::uncompared("full_moon", full_moon),
        Contender::uncompared("foresee", foresee::parse),
        Contender::uncompared("foresee check", foresee::check),
    ];
    luac.map(|luac| Contender::uncompared("luac", luac)).into_iter().chain(in_process).collect()
}

/// One text of the chunks that every parser accepts, whichever of them `--only` keeps.
fn join_accepted(chunks: &[Chunk], luac: Option<&Luac>) -> Result<Input> {
    let parsers = parsers(luac);
    let mut accepted = Vec::new();
    for chunk in chunks {
        match parsers.iter().find(|parser| !parser.runner.accepts(&chunk.text)) {
            Some(parser) => eprintln!("left out: {} rejects {}", parser.name, chunk.path.display()),
            None => accepted.push(chunk.text.as_str()),
        }
    }
    if accepted.is_empty() {
        return Err("no Lua file is accepted by every parser".into());
    }
    Ok(Input::single(&format!("{} files", accepted.len()), accepted.concat()))
}

fn full_moon(text: &str) -> Option<Ast> {
    full_moon::parse_fallible(text, LuaVersion::lua54()).into_result().ok()
}
