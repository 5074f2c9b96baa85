//! The languages, their files, and the top-level items of a text.

use std::fs;
use std::ops::Range;

use foresee::{Child, Error, Grammar, Node, Tree};
use foresee_examples::json::Json;
use foresee_examples::lua::Lua;
use foresee_examples::python::Python;
use foresee_tests::random::Random;

use crate::cpython::CPython;
use crate::lua;

type Spans = Vec<Range<usize>>;

pub struct Language {
    pub name: &'static str,
    pub closer: &'static str,
    pub files: Vec<File>,
    pub accepts: fn(&str) -> bool,
    /// The top-level items of any text, and its errors.
    pub read: fn(&str) -> (Spans, Vec<Error>),
}

pub struct File {
    pub text: String,
    pub items: Spans,
    /// Without those that are blank.
    pub tokens: Spans,
}

impl Language {
    pub fn lua() -> Self {
        let read = |text: &str| {
            let (tree, errors) = Lua::chunk().tree(text);
            (nodes(tree.root()).flat_map(nodes).map(Node::span).collect(), errors)
        };
        let language = Self {
            name: "Lua",
            closer: "end",
            files: Vec::new(),
            accepts: |text| Lua::chunk().check(text).is_ok(),
            read,
        };
        language.with(lua::files(), |text| Lua::tokens(text).map(|token| token.1).collect())
    }

    /// The standard library without its tests, and without its longest files.
    pub fn python() -> Self {
        let mut python = CPython::start().unwrap();
        let paths = python.library(&["test", "tests", "idle_test"]).unwrap();
        let texts = paths.iter().filter_map(|path| fs::read_to_string(path).ok());
        let texts =
            texts.filter(|text| text.len() < 40_000 && python.parse(text).1.is_ok()).collect();
        let language = Self {
            name: "Python",
            closer: ")",
            files: Vec::new(),
            accepts: |text| Python::file_input().check(text).is_ok(),
            read: |text| under_root(Python::file_input().tree(text)),
        };
        language.with(texts, |text| Python::tokens(text).map(|token| token.1).collect())
    }

    /// Generated documents, each an object. Its members are the items.
    pub fn json() -> Self {
        let language = Self {
            name: "JSON",
            closer: "}",
            files: Vec::new(),
            accepts: |text| Json::value().check(text).is_ok(),
            read: |text| under_root(Json::value().tree(text)),
        };
        let texts = (0..50).map(|seed| json(&mut Random::new(seed), 0) + "\n").collect();
        language.with(texts, |text| Json::tokens(text).map(|token| token.1).collect())
    }

    pub fn with(self, texts: Vec<String>, tokens: fn(&str) -> Spans) -> Self {
        let file = |text: String| {
            let mut tokens = tokens(&text);
            tokens.retain(|token| !text[token.clone()].trim().is_empty());
            File { items: (self.read)(&text).0, tokens, text }
        };
        Self {
            files: texts.into_iter().map(file).filter(|file| !file.tokens.is_empty()).collect(),
            ..self
        }
    }
}

fn nodes<G: Grammar>(node: Node<'_, G>) -> impl Iterator<Item = Node<'_, G>> {
    node.children()
        .filter_map(|child| if let Child::Node(node) = child { Some(node) } else { None })
}

fn under_root<G: Grammar>((tree, errors): (Tree<'_, G>, Vec<Error>)) -> (Spans, Vec<Error>) {
    (nodes(tree.root()).map(Node::span).collect(), errors)
}

fn json(random: &mut Random, depth: usize) -> String {
    let kind = if depth == 0 { 0 } else { random.below(2 * depth + 1) };
    if kind > 1 || depth == 5 {
        return random.pick(&["1", "2.5", "true", "null", "\"text\"", "[1, 2]", "{}"]).into();
    }
    let (outer, count) = ("  ".repeat(depth), if depth == 0 { 20 } else { 1 + random.below(4) });
    let lines = (0..count).map(|index| {
        let key = if kind == 0 { format!("\"key{index}\": ") } else { String::new() };
        format!("{outer}  {key}{}", json(random, depth + 1))
    });
    let (opener, closer) = [('{', '}'), ('[', ']')][kind];
    format!("{opener}\n{}\n{outer}{closer}", Vec::from_iter(lines).join(",\n"))
}
