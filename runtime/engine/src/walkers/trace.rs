//! A parse, step by step, as a textbook shows it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use crate::derivation::{Derivation, EditKind, Visitor};
use crate::error::Error;
use crate::error::message::counted;
use crate::error::printable::Printable;
use crate::info::{Info, columns};
use crate::machine::tables::{ProductionId, RuleId, Symbol, Textbook};
use crate::token::{Lexeme, Token};

/// How many symbols of the stack, and tokens of the input, a printed line shows.
const MAX_SHOWN: usize = 12;

/// The steps of a parse. It prints as a table of stack, remaining input and action.
pub struct Trace<'input> {
    info: &'static Info,
    textbook: &'static Textbook,
    text: Option<&'input str>,
    lexemes: Vec<Lexeme>,
    errors: Vec<Error>,
    /// Every symbol that was ever on the stack, in linked lists that steps share. The first is the bottom.
    symbols: Vec<StackEntry>,
    steps: Vec<StepData>,
}

/// One line of a [`Trace`].
#[derive(Clone, Copy)]
pub struct Step<'trace> {
    trace: &'trace Trace<'trace>,
    data: StepData,
}

/// What a parser does in one [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Replaces the rule on top with the production that has this number in `INFO`.
    Predict(usize),
    /// Consumes the token of this name.
    Match(&'static str),
    /// Reports the error at this index of [`Trace::errors`].
    Error(usize),
    /// Recovers by skipping the token of this name.
    Skip(&'static str),
    /// Recovers by popping the token of this name, as if it had been in the input.
    Insert(&'static str),
    /// Recovers by popping the rule of this name.
    GiveUp(&'static str),
    /// Ends the parse at the end of input, even if there were errors on the way.
    Accept,
}

#[derive(Clone, Copy)]
struct StepData {
    /// Indices into the trace's `symbols` and `lexemes`.
    top: usize,
    lexeme: usize,
    action: Action,
}

struct StackEntry {
    name: &'static str,
    below: usize,
}

impl<'input> Trace<'input> {
    /// The steps in order.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> + DoubleEndedIterator {
        self.steps.iter().map(|&data| Step { trace: self, data })
    }

    /// The errors that the parse met.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    pub(crate) fn new(
        info: &'static Info,
        derivation: &Derivation,
        errors: Vec<Error>,
        text: Option<&'input str>,
    ) -> Self {
        let textbook = derivation.textbook;
        let lexemes = derivation.lexemes.iter_from(0).collect();
        let symbols = vec![StackEntry { name: "$", below: 0 }];
        let trace = Self { info, textbook, text, lexemes, errors, symbols, steps: Vec::new() };
        let mut recorder = Recorder { trace, top: 0, lexeme: 0 };
        recorder.push(textbook.symbols[2 * derivation.entry]);
        derivation.walk(&mut recorder, None);
        recorder.step(Action::Accept);
        recorder.trace
    }
}

struct Recorder<'input> {
    trace: Trace<'input>,
    top: usize,
    lexeme: usize,
}

impl Recorder<'_> {
    fn step(&mut self, action: Action) {
        self.trace.steps.push(StepData { top: self.top, lexeme: self.lexeme, action });
        self.lexeme += usize::from(matches!(action, Action::Match(_) | Action::Skip(_)));
        if !matches!(action, Action::Skip(_) | Action::Error(_)) {
            self.top = self.trace.symbols[self.top].below;
        }
    }

    fn push(&mut self, symbol: Symbol) {
        let name = match symbol {
            Symbol::Call(rule) => self.trace.info.rule_name(rule),
            Symbol::Match(token) | Symbol::Keep(token, _) => self.trace.textbook.token(token).name,
            _ => "$",
        };
        self.trace.symbols.push(StackEntry { name, below: self.top });
        self.top = self.trace.symbols.len() - 1;
    }

    fn name(&self, lexeme: usize) -> &'static str {
        self.trace.textbook.token(self.trace.lexemes[lexeme].token).name
    }
}

impl Visitor for Recorder<'_> {
    /// The only operation is to match a token, since a trace shows no reductions.
    type Op = ();

    fn predict(&mut self, production: ProductionId) {
        self.step(Action::Predict(production as usize + 1));
        let body: Vec<Symbol> = self.trace.textbook.body(production).collect();
        body.into_iter().rev().for_each(|symbol| self.push(symbol));
    }

    fn compile(&mut self, symbol: Symbol) -> Option<()> {
        (!matches!(symbol, Symbol::Reduce(..))).then_some(())
    }

    fn run(&mut self, (): &(), next: usize) {
        self.step(Action::Match(self.name(next - 1)));
    }

    fn invented(&mut self, token: Token) {
        self.step(Action::Insert(self.trace.textbook.token(token).name));
    }

    fn gave_up(&mut self, rule: RuleId) {
        self.step(Action::GiveUp(self.trace.info.rule_name(rule)));
    }

    fn edited(&mut self, lexeme: usize, kind: EditKind) {
        match kind {
            EditKind::Skip => self.step(Action::Skip(self.name(lexeme))),
            EditKind::Error(index) => self.step(Action::Error(index)),
            _ => {}
        }
    }
}

impl<'trace> Step<'trace> {
    /// What the parser does.
    pub fn action(self) -> Action {
        self.data.action
    }

    /// The names on the stack before the action, top first. The last is `$`.
    pub fn stack(self) -> impl Iterator<Item = &'static str> {
        let symbols = &self.trace.symbols;
        let below = |&index: &usize| (index != 0).then(|| symbols[index].below);
        core::iter::successors(Some(self.data.top), below).map(|index| symbols[index].name)
    }

    /// The text of each token that remains, or its name if it is `extern`. The last is `$`.
    pub fn input(self) -> impl Iterator<Item = &'trace str> {
        let trace = self.trace;
        trace.lexemes[self.data.lexeme..].iter().map(|lexeme| match trace.text {
            _ if trace.textbook.is_end(lexeme.token) => "$",
            Some(text) => &text[lexeme.span()],
            None => trace.textbook.token(lexeme.token).name,
        })
    }

    fn describe(self) -> String {
        match self.action() {
            Action::Predict(number) => {
                format!("predict {number}: {}", self.trace.info.production(number))
            }
            Action::Match(token) => format!("match {token}"),
            Action::Error(index) => format!("error {}", self.trace.errors[index]),
            Action::Skip(token) => format!("skip {token}"),
            Action::Insert(token) => format!("insert {token}"),
            Action::GiveUp(rule) => format!("give up {rule}"),
            Action::Accept if self.trace.errors.is_empty() => "accept".into(),
            Action::Accept => format!("accept, with {}", counted(self.trace.errors.len(), "error")),
        }
    }
}

impl Display for Trace<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut rows = vec![vec!["stack".into(), "input".into(), "action".into()]];
        rows.extend(
            self.steps().map(|step| {
                vec![abbreviate(step.stack()), abbreviate(step.input()), step.describe()]
            }),
        );
        columns::write(f, &rows)
    }
}

impl Debug for Trace<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Debug for Step<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} | {} | {}",
            abbreviate(self.stack()),
            abbreviate(self.input()),
            self.describe()
        )
    }
}

/// Joins the first `MAX_SHOWN` words, and then `…`, or the last word if only one is left.
fn abbreviate<'a>(mut words: impl Iterator<Item = &'a str>) -> String {
    let mut shown: Vec<String> =
        words.by_ref().take(MAX_SHOWN).map(|word| Printable::short(word).to_string()).collect();
    if let Some(word) = words.next() {
        shown.push(if words.next().is_none() { word } else { "…" }.into());
    }
    shown.join(" ")
}
