//! The other parsers of Python. Each builds its tree.

use std::cell::RefCell;
use std::time::Duration;

use rustpython_parser::Mode;

use super::cpython::CPython;
use crate::harness::contender::Runner;
use crate::harness::heap::Usage;

pub fn ruff(text: &str) -> Option<impl Sized> {
    ruff_python_parser::parse_module(text).ok()
}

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
