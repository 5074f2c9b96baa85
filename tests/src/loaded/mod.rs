//! Running an expansion without rustc, so that thousands of grammars can meet the real driver. The
//! tables are read out of the expansion's tokens, and one type stands for whichever grammar the
//! thread loaded last. Actions and the generated part of the lexer need rustc, and do not run.

mod data;
mod tables;
mod values;
mod views;

use std::cell::Cell;

use foresee::__private::view_tables::ViewTables;
use foresee::__private::{
    Automaton, Dfa, Drive, Edge, Features, HasFeatures, HasTextbook, Layout, Lex, Lexer,
    NewSpeculation, Pick, Pool, Table, Textbook, TextbookGuide, TreeCache, WalkTables, speculation,
};
use foresee::{Grammar, Info, Parser};
use foresee_compiler::Diagnostic;

use tables::Tables;

thread_local! {
    static TABLES: Cell<Option<&'static Tables>> = const { Cell::new(None) };
    /// A limit on the DFA's steps, with a pool of its own so that no other DFA has that limit.
    static WEAK_DFA: Cell<Option<(usize, &'static Pool<Dfa>)>> = const { Cell::new(None) };
    static DRIVERS_BUDGET: Cell<u32> = const { Cell::new(2_000_000) };
}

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
    /// Runs `call` with a DFA that gives up on every token that takes more than so many steps.
    pub fn with_max_steps<R>(steps: usize, call: impl FnOnce() -> R) -> R {
        WEAK_DFA.set(Some((steps, Box::leak(Box::default()))));
        let result = call();
        WEAK_DFA.set(None);
        result
    }

    /// Runs `call` with a driver that leaves every speculation of more steps to the machine.
    pub fn with_drivers_budget<R>(steps: u32, call: impl FnOnce() -> R) -> R {
        let usual = DRIVERS_BUDGET.replace(steps);
        let result = call();
        DRIVERS_BUDGET.set(usual);
        result
    }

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
        tables().textbook.tokens[usize::from(index) + 2].name
    }

    fn walk_tables() -> &'static WalkTables {
        &tables().walk_tables
    }

    fn tree_cache() -> &'static Pool<TreeCache> {
        &tables().tree_cache
    }

    fn info() -> &'static Info {
        &tables().info
    }

    fn views() -> Option<&'static ViewTables> {
        tables().views.as_ref()
    }

    fn lexer() -> Option<Lexer> {
        Some(Lexer::of::<Self>())
    }
}

impl HasFeatures for Loaded {
    fn features() -> Features {
        tables().features
    }
}

impl HasTextbook for Loaded {
    fn textbook() -> &'static Textbook {
        tables().textbook
    }

    fn dfa() -> &'static Pool<Dfa> {
        WEAK_DFA.get().map_or(&tables().dfa, |(_, pool)| pool)
    }

    fn max_steps() -> usize {
        WEAK_DFA.get().map_or(100_000, |(steps, _)| steps)
    }

    fn drivers_budget() -> u32 {
        DRIVERS_BUDGET.get()
    }

    fn speculation() -> Option<NewSpeculation> {
        let looks_ahead = |edge: &Edge| matches!(edge.1, Pick::Peek(_) | Pick::Search(_));
        tables().textbook.edges.iter().any(looks_ahead).then_some(speculation::<Self>)
    }
}

impl Drive for Loaded {
    type Guide = TextbookGuide<Self>;

    fn table() -> &'static Table {
        &tables().table
    }
}

impl Lex for Loaded {
    fn automaton() -> &'static Automaton {
        &tables().automaton
    }

    fn layout() -> Layout {
        tables().layout.unwrap_or(Layout::NONE)
    }
}
