//! What foresee's parsers run on. Depend on `foresee` instead, which re-exports this crate beside
//! the `grammar!` macro. The two are apart so that Cargo can build this one while it builds the macro.
//!
//! Start with `driver`, which parses valid input, and then read `guide` for how a search runs. The manual's
//! page on the architecture says which engine runs for which call.
//!
//! # Glossary
//!
//! Reading text:
//!
//! - A *token* is a number for a kind of text, and a *lexeme* is a token with its span.
//! - A *gap* is the skipped text between two lexemes.
//! - A *reader* is generated code that reads the tokens which one state of the parser needs. What it cannot
//!   read goes to the *automaton*, which is the whole lexer as a table.
//! - A *cursor* gives the next token of a text or of the user's own lexer. A *bookmark* is its saved state.
//! - A *twin* of a token is that token after a line break, or touching the token before it.
//! - A literal *hides* a shorter one that it starts with, as `>>` hides `>`.
//!
//! Parsing:
//!
//! - The *fused table* is the LL(1) table with every prediction, action and return up to the next match in
//!   one cell. The *driver* is the loop that runs it.
//! - The *textbook* tables are the grammar as plain productions. The *machine* runs them a token at a time.
//! - A *position* is an index into the symbols of all productions. A *point* is a position with the stack
//!   under it, and a *frame* is a point that waits for a call to return.
//! - A *helper* is a rule that the compiler has added. It has no tree node and adds no depth.
//! - A *slot* is what one matched symbol leaves behind. A *reduction* turns the slots of a finished
//!   alternative into one, and runs its action.
//!
//! Searching:
//!
//! - A *peek* decides a choice by a few later tokens, from a table. A *search* is a choice that no table
//!   decides.
//! - The *rivals* of a choice are the productions that the next token leaves possible. A rival's *rank* is
//!   its index among them. Of several parses, that with the lowest rank wins.
//! - A *speculation* follows all rivals side by side, with no action run, until one parse is left. It is
//!   then *decided*. Each parse in progress is a *thread*, and the state after each token is a *round*.
//! - The machine is *settled* while no speculation is running.
//! - The *verdict* of a speculation is the winner's decision at each choice.
//! - The *guide* answers the driver's two questions: which tokens can come, and which rival wins.
//! - A *budget* is a number of steps. No limit is a time, so results repeat.
//!
//! Errors and results:
//!
//! - A *fix* changes the parse at one place, and a *repair* is the fixes for one error. The *horizon* is how
//!   many tokens past the error a repair is tried out.
//! - A *derivation* is a finished parse: the lexemes, the choices that one token does not decide, and the
//!   *edits* that the fixes made. A *walk* replays it to make values, a tree or a trace.
//! - A *chain* is a list of rules whose nodes each hold nothing but the next.
//! - A *view* is a type that `#![typed]` generates. A *place* is one token or rule as it stands in an
//!   alternative, and a *field* is the name of an accessor.

#![no_std]

extern crate alloc;

// Each module uses only those above it. What is `pub` where docs may be missing is for expansions only.
#[allow(missing_docs)]
mod format;

// Reading tokens.
#[allow(missing_docs)]
mod token;

#[allow(missing_docs)]
mod lexer;

#[allow(missing_docs)]
mod cursor;

// The fused table and its driver, which run `parse` and `check`.
#[allow(missing_docs)]
mod driver;

// The caches that a grammar keeps between calls.
#[allow(missing_docs)]
mod pool;

// The textbook's LL(1) machine, which finds out what an error is, and the DFA and the search beside it.
#[allow(missing_docs)]
mod machine;

mod error;

// What both forms of parser need of that machine, and what the recursive-descent form calls.
#[allow(missing_docs)]
mod guide;

#[allow(missing_docs)]
mod descent;

#[allow(missing_docs)]
mod values;

mod info;

// A finished parse, and the walk over it.
#[allow(missing_docs)]
mod derivation;

mod grammar;

// Parsing past errors, and making values, traces and trees of the result.
mod recovery;

mod walkers;

// The public calls.
mod calls;

#[cfg(feature = "generate")]
mod generate;

pub use calls::external::keep_errors;
pub use calls::parser::Parser;
pub use calls::tokens::Tokens;
pub use error::{Error, ErrorKind};
#[cfg(feature = "generate")]
pub use generate::{GenerateError, Generator};
pub use grammar::Grammar;
pub use info::{Info, RuleInfo};
pub use recovery::Recovery;
pub use walkers::suggest::Suggestion;
pub use walkers::trace::{Action, Step, Trace};
pub use walkers::tree::views::{Occurrences, View};
pub use walkers::tree::{Child, Children, ErrorNode, Leaf, LeafKind, Node, Tree};

/// What expansions of `grammar!` use. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::ops::Range;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u16, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{
        clone::Clone, cmp, default::Default, fmt, hash::Hash, hash::Hasher, marker, matches,
        mem::drop, unreachable,
    };

    pub use crate::calls::external::IntoToken;
    pub use crate::calls::parser::parser;
    pub use crate::calls::tokens::tokens;
    pub use crate::cursor::text::Lexer;
    pub use crate::cursor::{Gap, ValueCursor};
    pub use crate::derivation::nodes::TreeCache;
    pub use crate::derivation::view_tables;
    pub use crate::descent::Descent;
    pub use crate::driver::actions::Actions;
    pub use crate::driver::stack::{SmallStack, Stack};
    pub use crate::driver::stop::{ActionError, Failure, Halt, Stop, failed};
    pub use crate::driver::table::{Cell, Move, Rows, State, Table};
    pub use crate::driver::{Drive, Driver};
    pub use crate::format::Twins;
    pub use crate::grammar::{EditorCode, Entry, External, Job, RuleOf, never};
    pub use crate::guide::TextbookGuide;
    pub use crate::info::{Form, InfoProduction, InfoRule, InfoSearch, info};
    pub use crate::lexer::automaton::{Accept, Automaton, LexState, NamedSkip, Trivia, Word};
    pub use crate::lexer::features::{Features, HasFeatures};
    pub use crate::lexer::keywords::{Keyword, Keywords};
    pub use crate::lexer::layout::{Inside, Layout};
    pub use crate::lexer::scan::{
        after_space, byte_at, may_be_word, scanned, skip_table, skip_until, skip_while,
        starts_with_at,
    };
    pub use crate::lexer::{Lex, Reader, Reading, read_nothing};
    pub use crate::machine::HasTextbook;
    pub use crate::machine::dfa::Dfa;
    pub use crate::machine::search::speculation;
    pub use crate::machine::speculation::NewSpeculation;
    pub use crate::machine::tables::{
        Bracket, Edge, Effect, Pick, Position, ProductionId, Reduction, Role, Rule, RuleId,
        StackId, Symbol, Textbook, TokenData, WalkRule, WalkTables,
    };
    pub use crate::pool::Pool;
    pub use crate::token::{Set, Slice, Token};
    pub use crate::values::{AnyStack, Convert, Outcome, Reductions, Values};
    pub use crate::walkers::tree::views::{
        GrammarMarker, Occurrences, View, Wrap, at_most_once, debug_view, hash_view, once,
        repeated, same_view, variant,
    };
    pub use crate::walkers::tree::{Child, Leaf};
}
