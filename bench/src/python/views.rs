//! The `views` section: what `#![typed]` costs `tree`, and a walk through all accessors beside that.

#[path = "../../../tests/tests/corpus/python_views.rs"]
mod walk;

#[allow(warnings, clippy::all)]
mod untyped {
    include!(concat!(env!("OUT_DIR"), "/untyped.rs"));
}

use std::collections::HashMap;

use foresee::{Leaf, View};
use foresee_examples::python::{Python, ast};

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Input, Race, Unit};
use crate::options::Options;
use walk::{Visitor, Walk};

struct Count(usize);

impl<'tree> Visitor<'tree> for Count {
    fn token(&mut self, leaf: Leaf<'tree, Python>) {
        self.0 += leaf.span().len();
    }

    fn view(&mut self, _: impl View<'tree, Grammar = Python>) {
        self.0 += 1;
    }
}

pub fn run(options: &Options) -> Result {
    let texts = super::library()?;
    let inputs = [Input { name: format!("{} files", texts.len()), texts }];
    let trees =
        inputs[0].texts.iter().map(|text| (text.as_ptr(), Python::file_input().tree(text).0));
    let trees: HashMap<_, _> = trees.collect();
    let walk = |text: &str| {
        let mut count = Count(0);
        ast::FileInput::cast(trees[&text.as_ptr()].root())?.walk(&mut count);
        Some(count.0)
    };
    let untyped =
        |text| Some(untyped::Python::file_input().tree(text)).filter(|tree| tree.1.is_empty());
    Race::<()> {
        title: "Typed views",
        unit: Unit::MegabytesPerSecond,
        inputs: &inputs,
        edge_cases: &[],
        contenders: vec![
            Contender::uncompared("tree, untyped", untyped),
            Contender::uncompared("tree, typed", super::tree),
            Contender::uncompared("a walk through the views", walk),
        ],
    }
    .run(options)
}
