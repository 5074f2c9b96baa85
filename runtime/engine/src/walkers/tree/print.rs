//! Trees as indented text and as Graphviz.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use core::fmt::{self, Debug, Display, Formatter, Write};

use super::{Child, ErrorNode, Leaf, LeafKind, Node, Tree, walk};
use crate::error::printable::Printable;
use crate::grammar::Grammar;

/// Deeper lines give their depth as a number, or a long right-recursive list would print in
/// quadratic space.
const MAX_INDENT: usize = 64;
/// Graphviz refuses a long string, and a node that is too wide.
const MAX_LABEL_CHARS: usize = 200;

impl<G: Grammar> Tree<'_, G> {
    /// The tree in Graphviz's DOT language, without skipped text.
    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph tree {\n  ordering=out;\n");
        let mut parents = vec![];
        let mut count: usize = 0;
        // Writing to a `String` cannot fail.
        let _ = self.visit(|child, depth| {
            let (label, style): (String, &str) = match child {
                Child::Node(node) => (node.name().into(), ""),
                Child::Leaf(leaf) if leaf.text().is_empty() => (leaf.name().into(), ", shape=box"),
                Child::Leaf(leaf) => (leaf.text().into(), ", shape=box"),
                Child::Error(error) => (format!("{error:?}"), ", color=red"),
            };
            let label = format!("{}", Printable::cut(&label, MAX_LABEL_CHARS));
            let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            writeln!(dot, "  n{count} [label=\"{label}\"{style}];")?;
            parents.truncate(depth);
            if let Some(parent) = parents.last() {
                writeln!(dot, "  n{parent} -> n{count};")?;
            }
            parents.push(count);
            count += 1;
            Ok(())
        });
        dot + "}\n"
    }

    /// Visits all but skipped text, parents first.
    fn visit(&self, mut visit: impl FnMut(Child<'_, G>, usize) -> fmt::Result) -> fmt::Result {
        visit(Child::Node(self.root()), 0)?;
        walk::descendants(self.root()).try_for_each(|(child, depth)| match child {
            Child::Leaf(leaf) if leaf.kind() == LeafKind::Skipped => Ok(()),
            _ => visit(child, depth),
        })
    }
}

impl<G: Grammar> Leaf<'_, G> {
    fn name(self) -> &'static str {
        let (token, tokens) =
            (usize::from(self.tree.parts.token(self.index)), G::textbook().tokens);
        match (self.kind(), G::trivia()) {
            (LeafKind::Skipped, _) => "skipped",
            (LeafKind::Trivia(_), Some(trivia)) => {
                trivia.skips[token - usize::from(G::textbook().plain_count())].name
            }
            _ => tokens[token].name,
        }
    }
}

impl<G: Grammar> Display for Tree<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.visit(|child, depth| {
            write!(f, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
            if depth > MAX_INDENT {
                write!(f, "[{depth}] ")?;
            }
            writeln!(f, "{child:?}")
        })
    }
}

impl<G: Grammar> Debug for Tree<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<G: Grammar> Debug for Child<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => node.fmt(f),
            Self::Leaf(leaf) => leaf.fmt(f),
            Self::Error(error) => error.fmt(f),
        }
    }
}

impl<G: Grammar> Debug for Node<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.name(), self.span())
    }
}

impl<G: Grammar> Debug for Leaf<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.name(), self.span())?;
        if self.is_missing() {
            return f.write_str(" missing");
        }
        if self.name().starts_with('"') || self.text().is_empty() {
            return Ok(());
        }
        write!(f, " `{}`", Printable::whole(self.text()))
    }
}

impl<G: Grammar> Debug for ErrorNode<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "error {:?}", self.span())?;
        self.missing_tokens()
            .try_for_each(|token| write!(f, " missing {}", G::textbook().token(token).name))
    }
}
