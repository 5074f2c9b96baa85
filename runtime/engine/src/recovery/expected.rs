//! The exact set of tokens that may come next, and its short form for messages.

use alloc::vec;
use alloc::vec::Vec;

use crate::error::message::{Expected, MOST_SHOWN};
use crate::machine::race::Refusal;
use crate::machine::tables::{Bracket, Pick, Role, RuleId, Symbol, Textbook};
use crate::machine::{Config, Machine};
use crate::token::{END, Token, has};

/// More tokens than this are a kind of thing, such as operators, rather than what a construct needs.
const FEW: usize = 4;
const LONGEST_FRONTIER: usize = 256;

/// The tokens that the machine would accept, in the order in which tokens are shown.
pub(crate) fn tokens(machine: &mut Machine, config: Config) -> Vec<Token> {
    let textbook = machine.textbook;
    let bits = machine.expected(config);
    let mut tokens: Vec<Token> =
        textbook.shown_tokens().filter(|&token| has(bits, token)).collect();
    // A table that looks ahead may rule out what a rival could take.
    if !config.is_settled() {
        let checkpoint = machine.checkpoint();
        tokens.retain(|&token| {
            let fed = machine.feed(config, token);
            machine.restore(checkpoint);
            fed.err() != Some(Refusal::Mismatch)
        });
    }
    tokens
}

/// The expected tokens, and again with labels standing for the tokens that they cover.
#[cold]
pub(crate) fn describe(machine: &mut Machine, config: Config, found: Token) -> Expected {
    let textbook = machine.textbook;
    let tokens = tokens(machine, config);
    let mut expected = vec![false; textbook.tokens.len()];
    for &token in &tokens {
        expected[usize::from(token)] = true;
    }
    let mut covered = vec![false; textbook.tokens.len()];
    let mut shown = Vec::new();
    let labelled = labelled_rules(machine, config);
    let label = |rule: RuleId| textbook.labels[usize::from(textbook.rule(rule).label)];
    // A label would mislead if any token that it stands for is refused.
    let mut misleading = Vec::new();
    for &rule in &labelled {
        each_first(textbook, Symbol::Call(rule), &mut |token| {
            misleading.extend((!expected[usize::from(token)]).then_some(label(rule)))
        });
    }
    for rule in labelled.into_iter().filter(|&rule| !misleading.contains(&label(rule))) {
        each_first(textbook, Symbol::Call(rule), &mut |token| {
            if !core::mem::replace(&mut covered[usize::from(token)], true) {
                add(&mut shown, label(rule), token);
            }
        });
    }
    for &token in &tokens {
        for soft in
            textbook.token(token).accepts.members(textbook.sets).filter(|&soft| soft != token)
        {
            let is_covered = &mut covered[usize::from(soft)];
            *is_covered = *is_covered || is_only_a_name(machine, config, [soft, token]);
        }
    }
    let uncovered = || tokens.iter().copied().filter(|&token| !covered[usize::from(token)]);
    let is_operator = |token: Token| textbook.token(token).role == Role::Operator;
    let label = |token: Token| match textbook.token(token) {
        data if data.label == 0 => data.name,
        data => textbook.labels[usize::from(data.label)],
    };
    let labelled = shown.len();
    uncovered().for_each(|token| add(&mut shown, label(token), token));
    let frontier = frontier(machine, config);
    if shown.len() > MOST_SHOWN {
        // An operator that is the only thing to start the next symbol is a part of the construct.
        let needed = frontier.last().copied().filter(|&last| width(textbook, last) <= FEW);
        let is_summed = |token: Token| {
            is_operator(token) && needed.is_none_or(|last| !starts(textbook, last, token))
        };
        if uncovered().filter(|&token| is_summed(token)).count() > FEW {
            shown.truncate(labelled);
            uncovered().for_each(|token| {
                add(&mut shown, if is_summed(token) { "an operator" } else { label(token) }, token)
            });
        }
        // What ends or continues the construct comes first, the outermost before the rest.
        let mut rest = core::mem::take(&mut shown);
        for &symbol in frontier.iter().rev().filter(|&&symbol| width(textbook, symbol) <= FEW) {
            shown.extend(
                rest.extract_if(.., |item| starts(textbook, symbol, item.1) && !is_summed(item.1)),
            );
        }
        shown.extend(rest.extract_if(.., |item| textbook.token(item.1).bracket == Bracket::Closes));
        shown.extend(rest);
    }
    let is_chained = frontier.into_iter().any(|symbol| {
        let Symbol::Call(rule) = symbol else { return false };
        matches!(textbook.pick(textbook.rule(rule).edges, found), Some(Pick::Refuse))
    });
    Expected { shown: shown.into_iter().map(|item| item.0).collect(), tokens, is_chained }
}

/// Adds a name to a list, with the first token that it stands for.
#[inline(never)]
fn add(shown: &mut Vec<(&'static str, Token)>, name: &'static str, token: Token) {
    if shown.iter().all(|item| item.0 != name) {
        shown.push((name, token));
    }
}

/// Whether a soft keyword leads where any name would, and so goes without saying.
fn is_only_a_name(machine: &mut Machine, config: Config, tokens: [Token; 2]) -> bool {
    let checkpoint = machine.checkpoint();
    let [soft, name] = tokens.map(|token| {
        let fed = machine.feed(config, token).ok()?;
        // A search remembers its tokens, so only what can come next tells two apart.
        let fingerprint = fed.is_settled().then(|| machine.fingerprint(fed));
        Some((fingerprint, machine.expected(fed).to_vec()))
    });
    machine.restore(checkpoint);
    soft == name
}

/// The symbols on the stack, down to the first that cannot be empty. Of very many, the first few.
fn frontier(machine: &Machine, config: Config) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut point = config.top;
    loop {
        let symbol = machine.symbol(point);
        symbols.push(symbol);
        if !machine.textbook.is_nullable(symbol) || symbols.len() == LONGEST_FRONTIER {
            return symbols;
        }
        point = machine.pass(point);
    }
}

fn starts(textbook: &Textbook, symbol: Symbol, token: Token) -> bool {
    let mut starts = false;
    each_first(textbook, symbol, &mut |first| starts |= first == token);
    starts
}

fn width(textbook: &Textbook, symbol: Symbol) -> usize {
    let mut count = 0;
    each_first(textbook, symbol, &mut |_| count += 1);
    count
}

/// The outermost labelled rules that could start here.
#[cold]
fn labelled_rules(machine: &mut Machine, config: Config) -> Vec<RuleId> {
    let textbook = machine.textbook;
    let mut labelled = Vec::new();
    if textbook.labels.len() == 1 {
        return labelled;
    }
    let checkpoint = machine.checkpoint();
    let settled = machine.settle(config).into();
    let mut todo = frontier(machine, settled);
    machine.restore(checkpoint);
    let mut seen = vec![false; textbook.rules.len()];
    let mut next = 0;
    while let Some(&symbol) = todo.get(next) {
        next += 1;
        let Symbol::Call(rule) = symbol else { continue };
        if core::mem::replace(&mut seen[usize::from(rule)], true) {
            continue;
        }
        if textbook.rule(rule).label != 0 {
            labelled.push(rule);
            continue;
        }
        for production in textbook.candidates(textbook.rule(rule).edges) {
            for symbol in textbook.body(production) {
                todo.push(symbol);
                if !textbook.is_nullable(symbol) {
                    break;
                }
            }
        }
    }
    labelled
}

#[inline(never)]
fn each_first(textbook: &Textbook, symbol: Symbol, visit: &mut dyn FnMut(Token)) {
    match symbol {
        Symbol::Match(token) | Symbol::Keep(token, _) => {
            textbook.token(token).accepts.members(textbook.sets).for_each(visit);
        }
        Symbol::Call(rule) => {
            textbook.rule(rule).first.members(textbook.sets).for_each(visit);
        }
        Symbol::Accept => visit(END),
        Symbol::Reduce(..) | Symbol::Return => {}
    }
}
