//! The `python` section: foresee's Python example, on the standard library without its tests.

#[path = "../../../tests/tests/corpus/cpython.rs"]
mod cpython;
mod peers;
pub mod views;

use std::cell::RefCell;
use std::fs;
use std::path::PathBuf;

use foresee_examples::python::Python;

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::growth;
use crate::harness::race::{Input, Race, Unit};
use crate::harness::tree_sitter::TreeSitter;
use crate::options::Options;
use cpython::CPython;
use peers::AstParse;

/// Distributions leave these out, and they hold more odd code than real code.
const TEST_FOLDERS: [&str; 3] = ["test", "tests", "idle_test"];

pub fn run(options: &Options) -> Result {
    let python = CPython::start().map_err(|error| format!("cannot run python3: {error}"))?;
    let paths = python.library(&TEST_FOLDERS)?;
    let (ast, tree_sitter) =
        (AstParse(RefCell::new(python)), TreeSitter::new(tree_sitter_python::LANGUAGE)?);
    let inputs = [accepted_files(&paths, &ast, &tree_sitter)?];
    let files = Vec::from_iter(inputs[0].texts.iter().map(|text| format!("{text}\n")));
    let long = growth::SIZES.map(|size| growth::fill(&files, size));
    let own = || {
        [Contender::uncompared("foresee tree", tree), Contender::uncompared("foresee check", check)]
    };
    Race {
        title: "Python",
        unit: Unit::MegabytesPerSecond,
        inputs: &inputs,
        edge_cases: &[],
        contenders: peers(&ast, &tree_sitter).into_iter().chain(own()).collect(),
    }
    .run(options)?;
    growth::compare("Python", &own(), &long, options)
}

/// The texts of the standard library.
pub fn library() -> Result<Vec<String>> {
    let paths = CPython::start()?.library(&TEST_FOLDERS)?;
    Ok(paths.iter().filter_map(|path| fs::read_to_string(path).ok()).collect())
}

fn peers<'a>(ast: &'a AstParse, tree_sitter: &'a TreeSitter) -> [Contender<'a, ()>; 4] {
    [
        Contender::uncompared("ruff", peers::ruff),
        Contender::uncompared("ast.parse", ast),
        Contender::uncompared("tree-sitter", tree_sitter),
        Contender::uncompared("rustpython-parser", peers::rustpython),
    ]
}

/// The files that every peer accepts, whichever of them `--only` keeps.
fn accepted_files(paths: &[PathBuf], ast: &AstParse, tree_sitter: &TreeSitter) -> Result<Input> {
    let mut texts = Vec::new();
    for path in paths {
        let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
        let objector = peers(ast, tree_sitter)
            .iter()
            .find(|peer| !peer.runner.accepts(&text))
            .map(|peer| peer.name);
        match objector {
            Some(name) => eprintln!("left out: {name} rejects {}", path.display()),
            None => texts.push(text),
        }
    }
    if texts.is_empty() {
        return Err("no Python file is accepted by every parser".into());
    }
    Ok(Input { name: format!("{} files", texts.len()), texts })
}

fn tree(text: &str) -> Option<impl Sized> {
    let (tree, errors) = Python::file_input().tree(text);
    errors.is_empty().then_some(tree)
}

fn check(text: &str) -> Option<()> {
    Python::file_input().check(text).ok()
}
