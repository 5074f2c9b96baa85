//! The compiler behind `foresee::grammar!`. It is an ordinary library so that it can be tested
//! without rustc. Depend on `foresee` instead: this crate may change in any release.
//!
//! `compile` below runs the passes, in one direction: `syntax`; then `resolve`, `transform` and `analysis`,
//! in `Analysed::new`; then `explain`, `lexer`, `overlaps` and `views`; `tables` if there is no error; and
//! always `emit`, which asks `readers` for each reader. To add an attribute, start with
//! `syntax/attributes.rs`.
//!
//! # Glossary
//!
//! The grammar:
//!
//! - An *alternative* is what the user writes between bars; a *production* is its plain BNF.
//! - A *form* is an EBNF construct: a group, option, repetition or built-in.
//! - A *helper* is a rule that a form or a transform adds. Messages never name one. A *tail* is a helper for
//!   the rest of a production.
//! - The *written* grammar is the BNF before the transforms, and the *running* grammar is that after them.
//! - A *slot* is what one matched symbol leaves behind, and may hold a value.
//! - A *reduction* turns the slots of a finished alternative or form into one.
//! - A *site* is an alternative or a form as written, which a message can point at.
//! - A *mark* is one occurrence of an attribute.
//! - A *twin* of a token is that token after a line break, or touching the one before it. Only a grammar
//!   whose conditions ask for that has any.
//! - The *host* of a keyword is the regex token that also matches its text.
//!
//! Choices:
//!
//! - A *choice* is how a rule picks a production, and a *conflict* is a choice that cannot be made.
//! - A production *claims* the tokens that predict it, and must not be chosen for a token that is *barred*.
//!   A *refused* production takes part in the choice, but choosing it is a syntax error, as in `a < b < c`.
//! - A *peek* decides a choice by a later token, or by a *search* that follows the *rivals* at run time.
//!   The runtime calls only the first kind a peek.
//! - A *cure* is a change to the grammar that removes a conflict. A *trial* analyses the grammar with it.
//! - Two tokens *meet* if both can come at one place. Two patterns of one rank *tie* if they match one text.
//!
//! The output:
//!
//! - The *plan* says what each symbol of each production does to the value stacks.
//! - A *ladder* is a chain of rules that each call the next and then take operators, as expression levels do.
//! - A *reader* is the part of the lexer that one state of the parser needs.
//! - An *arm* is the code for some states of the table in the written-out loop, and a *case* is its
//!   code for some cells. A *piece* is a function that holds some arms.
//! - A *view* is a type that `#![typed]` generates. A *place* is one token or rule as it stands in an
//!   alternative, and a *field* is the name of an accessor. A *family* is the rules that share an enum.

extern crate proc_macro;

mod analysed;
mod analysis;
mod catalog;
mod diagnostic;
mod emit;
mod explain;
// The runtime has the same file, and makes some of it public.
#[allow(unreachable_pub)]
mod format;
mod grammar;
mod ids;
mod lexer;
mod limits;
mod naming;
mod overlaps;
mod readers;
mod resolve;
mod shape;
mod syntax;
mod tables;
mod token_set;
mod transform;
mod util;
mod views;

pub use diagnostic::{Diagnostic, Place};

use proc_macro2::TokenStream;

use analysed::Analysed;
use diagnostic::Report;
use emit::Emitter;
use syntax::ast::Source;

/// What a grammar expands to.
pub struct Expansion {
    /// After an error these are still the public items, so that their uses add no errors.
    pub items: TokenStream,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Expansion {
    /// The items, with code that makes rustc report the diagnostics.
    pub fn into_tokens(self) -> TokenStream {
        // An editor completes by comparing two expansions, which must be alike up to the cursor.
        [self.items].into_iter().chain(self.diagnostics.iter().map(emit::diagnostic)).collect()
    }
}

/// Compiles the inside of a `grammar!`. `runtime` is the path of the `foresee` crate. The driver's own
/// loop runs the parser's table, which is the quickest to build and the smallest.
pub fn expand(runtime: TokenStream, grammar: TokenStream) -> Expansion {
    compile(runtime, grammar, Target::Compact)
}

/// The same for a build that is optimised for speed. The loop is written out as code.
pub fn expand_for_speed(runtime: TokenStream, grammar: TokenStream) -> Expansion {
    compile(runtime, grammar, Target::Speed)
}

/// The same for an editor, which runs nothing. In place of the parser, the items hold the grammar's
/// names and actions in a form that the editor can follow.
pub fn expand_for_editor(runtime: TokenStream, grammar: TokenStream) -> Expansion {
    compile(runtime, grammar, Target::Editor)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Compact,
    Speed,
    Editor,
}

fn compile(runtime: TokenStream, grammar: TokenStream, target: Target) -> Expansion {
    let is_for_editor = target == Target::Editor;
    let mut report = Report::default();
    let source = syntax::parse(grammar, is_for_editor, &mut report);
    let syntax_diagnostics = (report.errors() > 0).then(|| report.len());
    resolve::check_names(&source, &mut report);
    if source.options.info_only.is_some() {
        return describe(runtime, &source, report);
    }
    let mut analysed = Analysed::new(&source, &mut report);
    let names_resolve = report.errors() == 0;
    explain::explain(&source, &analysed, &mut report);
    let lexer =
        source.external.is_none().then(|| lexer::build(&source, &analysed, &mut report)).flatten();
    if let Some(lexer) = &lexer {
        let mut used = std::mem::take(&mut analysed.used);
        overlaps::check(&source, &analysed, lexer, &mut used, &mut report);
        analysed.used = used;
    }
    let views = views::build(&source, &analysed, &mut report);
    let tables = if report.errors() == 0 {
        tables::build(&source, &analysed).map_err(|error| report.add(error)).ok()
    } else {
        None
    };
    if names_resolve {
        resolve::warn_unused(&source, &analysed.catalog, &mut report);
    }
    if tables.is_some() {
        explain::warn_no_effect(&source, &analysed, &mut report);
    }
    let items = match (
        Emitter::new(runtime, &source, &analysed, views.as_ref(), target == Target::Speed),
        &tables,
    ) {
        (Some(emitter), _) if is_for_editor => emitter.for_editor(),
        (Some(emitter), Some(tables)) => emitter.parser(tables, lexer.as_ref()),
        (Some(emitter), None) => emitter.fallback(names_resolve),
        (None, _) => TokenStream::new(),
    };
    // After a syntax error the later passes see only a part of a rule, so their messages would mislead.
    if is_for_editor && let Some(count) = syntax_diagnostics {
        report.truncate(count);
    }
    Expansion { items, diagnostics: report.finish() }
}

/// The expansion of an `#![info_only]` grammar.
fn describe(runtime: TokenStream, source: &Source, mut report: Report) -> Expansion {
    let analysed = Analysed::as_written(source, &mut report);
    let names_resolve = report.errors() == 0;
    if source.external.is_none() {
        // Only for the errors in its regexes.
        lexer::build(source, &analysed, &mut report);
    }
    if names_resolve {
        resolve::warn_unused(source, &analysed.catalog, &mut report);
    }
    let items = match Emitter::new(runtime, source, &analysed, None, false) {
        Some(emitter) if source.is_for_editor => emitter.for_editor(),
        Some(emitter) if report.errors() == 0 => emitter.info_only(),
        Some(emitter) => emitter.fallback(names_resolve),
        None => TokenStream::new(),
    };
    Expansion { items, diagnostics: report.finish() }
}
