//! A parser as a race sees it.

use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::heap::{self, Usage};

pub struct Contender<'a, V> {
    pub name: &'static str,
    pub runner: Rc<dyn Runner<'a> + 'a>,
    /// Present if the contender builds the value that the race compares.
    pub parse: Option<Rc<Parse<'a, V>>>,
}

pub type Parse<'a, V> = dyn Fn(&'a str) -> Option<V> + 'a;

impl<'a, V> Contender<'a, V> {
    /// A parser that must give the same values as the others.
    pub fn new(name: &'static str, parse: impl Fn(&'a str) -> Option<V> + 'a) -> Self {
        let parse = Rc::new(parse);
        Self { name, runner: parse.clone(), parse: Some(parse) }
    }

    /// A parser with a result of its own, which only has to accept the inputs.
    pub fn uncompared(name: &'static str, runner: impl Runner<'a> + 'a) -> Self {
        Self { name, runner: Rc::new(runner), parse: None }
    }
}

pub trait Runner<'a> {
    fn accepts(&self, text: &'a str) -> bool;

    /// The time to parse each text once, without dropping the results.
    fn time(&self, texts: &'a [String]) -> Duration;

    /// `None` if the parser does not use the allocator of this program.
    fn heap(&self, text: &'a str) -> Option<Usage>;
}

impl<'a, T, F: Fn(&'a str) -> Option<T>> Runner<'a> for F {
    fn accepts(&self, text: &'a str) -> bool {
        self(text).is_some()
    }

    fn time(&self, texts: &'a [String]) -> Duration {
        let mut results = Vec::with_capacity(texts.len());
        let start = Instant::now();
        results.extend(texts.iter().map(|text| self(black_box(text))));
        black_box(&results);
        start.elapsed()
    }

    fn heap(&self, text: &'a str) -> Option<Usage> {
        Some(heap::measure(|| self(text)))
    }
}
