//! The other parsers of Python. Each builds its tree.

use std::cell::RefCell;
use std::time::Duration;

use rustpython_parser::Mode;
use tree_sitter::{Parser, Tree};

use super::cpython::CPython;
use crate::Result;
use crate::harness::contender::Runner;
use crate::harness::heap::Usage;

pub fn rustpython(text: &str) -> Option<impl Sized> {
    rustpython_parser::parse(text, Mode::Module, "").ok()
}

/// CPython times itself, so neither its start nor the pipe to it counts.
pub struct AstParse(pub RefCell<CPython>);

impl Runner<'_> for &AstParse {
    fn accepts(&self, text: &str) -> bool {
        self.0.borrow_mut().parse(text).1.is_ok()
    }

    fn time(&self, texts: &[String]) -> Duration {
        texts.iter().map(|text| self.0.borrow_mut().parse(text).0).sum()
    }

    fn heap(&self, _: &str) -> Option<Usage> {
        None
    }
}

/// One parser for all texts, as an editor would keep it.
pub struct TreeSitter(RefCell<Parser>);

impl TreeSitter {
    pub fn new() -> Result<Self> {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_python::LANGUAGE.into())?;
        Ok(Self(RefCell::new(parser)))
    }

    fn parse(&self, text: &str) -> Option<Tree> {
        self.0.borrow_mut().parse(text, None).filter(|tree| !tree.root_node().has_error())
    }
}

impl Runner<'_> for &TreeSitter {
    fn accepts(&self, text: &str) -> bool {
        self.parse(text).is_some()
    }

    fn time(&self, texts: &[String]) -> Duration {
        (|text| self.parse(text)).time(texts)
    }

    /// It calls C's `malloc`, which the counting allocator does not see.
    fn heap(&self, _: &str) -> Option<Usage> {
        None
    }
}
