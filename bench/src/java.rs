//! The `java` section: Java 17 as its specification prints it, on a folder of sources.

include!(concat!(env!("OUT_DIR"), "/java.rs"));

use std::fs;

use crate::Result;
use crate::harness::contender::{Contender, Runner};
use crate::harness::race::{Input, Race, Unit};
use crate::harness::tree_sitter::TreeSitter;
use crate::harness::{files, growth};
use crate::options::Options;

pub fn run(options: &Options) -> Result {
    let (Some(folder), false) = (&options.folder, grammar::contenders().is_empty()) else {
        return Err("`java` needs a folder of sources, and a build with `FORESEE_GRAMMARS`".into());
    };
    let tree_sitter = TreeSitter::new(tree_sitter_java::LANGUAGE)?;
    let mut texts = Vec::new();
    for path in files::under(folder, "java")? {
        let text = fs::read_to_string(&path)?;
        if (&tree_sitter).accepts(&text) {
            texts.push(text);
        } else {
            eprintln!("left out: tree-sitter rejects {}", path.display());
        }
    }
    // A comment can hold what looks like an import.
    let classes = texts.iter().filter_map(|text| classes(text));
    let classes = Vec::from_iter(classes.filter(|text| (&tree_sitter).accepts(text)));
    let long = growth::SIZES.map(|size| growth::fill(&classes, size));
    let inputs = [Input { name: format!("{} files", texts.len()), texts }];
    let peer = Contender::uncompared("tree-sitter", &tree_sitter);
    Race {
        title: "Java",
        unit: Unit::MegabytesPerSecond,
        inputs: &inputs,
        edge_cases: &[],
        contenders: [peer].into_iter().chain(grammar::contenders()).collect(),
    }
    .run(options)?;
    growth::compare("Java", &grammar::contenders(), &long, options)
}

/// What comes after a file's imports, which can be strung together with that of others.
fn classes(text: &str) -> Option<&str> {
    let last = &text[text.rfind("\nimport ")?..];
    Some(&last[last.find(";\n")? + 1..]).filter(|rest| !rest.contains("\nmodule "))
}
