//! Running an expansion without rustc, so that thousands of grammars can meet the real driver. The
//! tables are read out of the expansion's tokens, and one type stands for whichever grammar the
//! thread loaded last. Actions and the generated part of the lexer need rustc, and do not run.

mod data;
mod tables;

use std::cell::Cell;

use foresee::__private::{Automaton, Extras, Lex, Syntax, Table};
use foresee::{Grammar, Info, Parser};
use foresee_compiler::Diagnostic;

use tables::Tables;

thread_local!(static TABLES: Cell<Option<&'static Tables>> = const { Cell::new(None) });

pub struct Loaded;

/// The first entry point of the grammar, or its errors.
pub fn load(source: &str) -> Result<Parser<Loaded, 0>, Vec<Diagnostic>> {
    let mut expansion =
        foresee_compiler::expand("foresee".parse().unwrap(), source.parse().unwrap());
    expansion.diagnostics.retain(|found| !found.is_warning);
    if !expansion.diagnostics.is_empty() {
        return Err(expansion.diagnostics);
    }
    TABLES.set(Some(Box::leak(Box::new(Tables::read(expansion.items)))));
    Ok(foresee::__private::parser())
}

impl Loaded {
    pub fn tokens(text: &str) -> foresee::Tokens<'_, Self> {
        foresee::__private::tokens(text)
    }
}

fn tables() -> &'static Tables {
    TABLES.get().unwrap()
}

impl Grammar for Loaded {
    type Rule = u16;
    type Token = &'static str;

    fn rule_variant(index: u16) -> u16 {
        index
    }

    fn token_variant(index: u16) -> &'static str {
        tables().syntax.tokens[usize::from(index) + 2].name
    }

    fn syntax() -> &'static Syntax {
        tables().syntax
    }

    fn extras() -> &'static Extras {
        &tables().extras
    }

    fn info() -> &'static Info {
        &tables().info
    }

    fn table() -> &'static Table {
        &tables().table
    }

    fn lexer() -> Option<&'static Automaton> {
        Some(Self::automaton())
    }
}

impl Lex for Loaded {
    const OVERSHOOTS: bool = true;

    /// Leaves every token to the automaton.
    fn lex(_: &[u8], at: usize) -> (u16, usize, usize) {
        (1, at, at)
    }

    fn automaton() -> &'static Automaton {
        &tables().automaton
    }
}
