//! tree-sitter as a contender.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use tree_sitter::{InputEdit, Language, Parser, Point, Tree};

use super::contender::Runner;
use super::heap::Usage;
use crate::Result;

/// One parser for all texts, as an editor would keep it.
pub struct TreeSitter(RefCell<Parser>);

impl TreeSitter {
    pub fn new(language: impl Into<Language>) -> Result<Self> {
        let mut parser = Parser::new();
        parser.set_language(&language.into())?;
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

/// Times only the reparse after a letter is typed into a name in the middle of the text.
pub struct Incremental<'a>(pub &'a TreeSitter);

impl Runner<'_> for Incremental<'_> {
    fn accepts(&self, text: &str) -> bool {
        self.0.accepts(text)
    }

    fn time(&self, texts: &[String]) -> Duration {
        let reparse = |text: &String| {
            let mut tree = self.0.parse(text)?;
            let is_name = |at: &usize| {
                let node = tree.root_node().descendant_for_byte_range(*at, *at + 1);
                node.is_some_and(|node| node.kind() == "identifier")
            };
            let at = (text.len() / 2..text.len()).find(is_name)?;
            let row = text[..at].matches('\n').count();
            let place = Point::new(row, at - text[..at].rfind('\n').map_or(0, |end| end + 1));
            let edited = format!("{}x{}", &text[..at], &text[at..]);
            let start = Instant::now();
            tree.edit(&InputEdit {
                start_byte: at,
                old_end_byte: at,
                new_end_byte: at + 1,
                start_position: place,
                old_end_position: place,
                new_end_position: Point::new(row, place.column + 1),
            });
            let _tree = self.0.0.borrow_mut().parse(&edited, Some(&tree))?;
            Some(start.elapsed())
        };
        texts.iter().map(|text| reparse(text).expect("the text has a name")).sum()
    }

    fn heap(&self, _: &str) -> Option<Usage> {
        None
    }
}
