//! The sections on foresee's Lua example: `lua` and `linear`.

pub mod corpus;
mod foresee;
pub mod linear;
mod linear_inputs;
mod luac;

use std::ops::Range;

use full_moon::LuaVersion;
use full_moon::ast::Ast;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Input, Race, Unit};
use crate::harness::tree_sitter::{Incremental, TreeSitter};
use crate::options::Options;
use corpus::Chunk;
use luac::Luac;

const EDITED_SIZES: Range<usize> = 20_000..100_000;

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
    let tree_sitter = TreeSitter::new(tree_sitter_lua::LANGUAGE)?;
    let accepted = accepted(&chunks, &parsers(&tree_sitter, luac.as_ref()))?;
    Race {
        title: "Lua",
        unit: Unit::MegabytesPerSecond,
        inputs: &[Input::single(&format!("{} files", accepted.len()), accepted.concat())],
        edge_cases: &[],
        contenders: parsers(&tree_sitter, luac.as_ref()),
    }
    .run(options)?;
    small_files(&accepted, options)?;
    let texts =
        Vec::from_iter(accepted.into_iter().filter(|text| EDITED_SIZES.contains(&text.len())));
    if texts.is_empty() || !options.wants("foresee tree") {
        return Ok(());
    }
    Race::<()> {
        title: "A fresh Lua tree beside an incremental one",
        unit: Unit::NanosecondsPerCall,
        inputs: &[Input { name: format!("{} files", texts.len()), texts }],
        edge_cases: &[],
        contenders: vec![
            Contender::uncompared("tree-sitter incremental", Incremental(&tree_sitter)),
            Contender::uncompared("foresee tree", foresee::tree),
        ],
    }
    .run(options)
}

/// Here what a call needs besides its tree counts too.
fn small_files(files: &[String], options: &Options) -> Result {
    if !options.wants("foresee tree") {
        return Ok(());
    }
    let texts = Vec::from_iter(files.iter().filter(|text| text.len() < EDITED_SIZES.end).cloned());
    Race::<()> {
        title: "Lua trees, file by file",
        unit: Unit::MegabytesPerSecond,
        inputs: &[Input { name: format!("{} files", texts.len()), texts }],
        edge_cases: &[],
        contenders: vec![Contender::uncompared("foresee tree", foresee::tree)],
    }
    .run(options)
}

fn parsers<'a>(tree_sitter: &'a TreeSitter, luac: Option<&'a Luac>) -> Vec<Contender<'a, ()>> {
    let in_process = [
        Contender::uncompared("tree-sitter", tree_sitter),
        Contender::uncompared("full_moon", full_moon),
        Contender::uncompared("foresee", foresee::parse),
        Contender::uncompared("foresee check", foresee::check),
        Contender::uncompared("foresee recover", foresee::recover),
        Contender::uncompared("foresee tree", foresee::tree),
    ];
    in_process.into_iter().chain(luac.map(|luac| Contender::uncompared("luac", luac))).collect()
}

/// The chunks that every parser accepts, whichever of them `--only` keeps.
fn accepted<'a>(chunks: &'a [Chunk], parsers: &[Contender<'a, ()>]) -> Result<Vec<String>> {
    let mut accepted = Vec::new();
    for chunk in chunks {
        match parsers.iter().find(|parser| !parser.runner.accepts(&chunk.text)) {
            Some(parser) => eprintln!("left out: {} rejects {}", parser.name, chunk.path.display()),
            None => accepted.push(chunk.text.clone()),
        }
    }
    if accepted.is_empty() {
        return Err("no Lua file is accepted by every parser".into());
    }
    Ok(accepted)
}

fn full_moon(text: &str) -> Option<Ast> {
    full_moon::parse_fallible(text, LuaVersion::lua54()).into_result().ok()
}
