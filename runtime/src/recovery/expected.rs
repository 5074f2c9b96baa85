//! The exact set of tokens that may come next, and its short form for messages.

use alloc::vec;
use alloc::vec::Vec;

use crate::error::message::Expected;
use crate::machine::race::Refusal;
use crate::machine::{Config, Machine};
use crate::syntax::{Pick, RuleId, Symbol, Syntax};
use crate::token::{END, Token, has};

/// The tokens that the machine would accept, in the order in which tokens are shown.
pub(crate) fn tokens(machine: &mut Machine, config: Config) -> Vec<Token> {
    let syntax = machine.syntax;
    let bits = machine.expected(config);
    let mut tokens: Vec<Token> = syntax.shown_tokens().filter(|&token| has(bits, token)).collect();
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
    let syntax = machine.syntax;
    let tokens = tokens(machine, config);
    let mut expected = vec![false; syntax.tokens.len()];
    for &token in &tokens {
        expected[usize::from(token)] = true;
    }
    let mut covered = vec![false; syntax.tokens.len()];
    let mut shown = Vec::new();
    let mut show = |name: &'static str| {
        if !shown.contains(&name) {
            shown.push(name);
        }
    };
    let labelled = labelled_rules(machine, config);
    let label = |rule: RuleId| syntax.labels[usize::from(syntax.rule(rule).label)];
    // A label would mislead if any token that it stands for is refused.
    let mut misleading = Vec::new();
    for &rule in &labelled {
        each_first(syntax, Symbol::Call(rule), &mut |token| {
            misleading.extend((!expected[usize::from(token)]).then_some(label(rule)))
        });
    }
    for rule in labelled.into_iter().filter(|&rule| !misleading.contains(&label(rule))) {
        each_first(syntax, Symbol::Call(rule), &mut |token| {
            if !core::mem::replace(&mut covered[usize::from(token)], true) {
                show(label(rule));
            }
        });
    }
    // A soft keyword goes without saying where any name will do.
    for &token in &tokens {
        for soft in syntax.token(token).accepts.members(syntax.sets) {
            covered[usize::from(soft)] |= soft != token;
        }
    }
    for data in tokens.iter().filter(|&&t| !covered[usize::from(t)]).map(|&t| syntax.token(t)) {
        show(if data.label == 0 { data.name } else { syntax.labels[usize::from(data.label)] });
    }
    let is_chained = frontier(machine, config).into_iter().any(|symbol| {
        let Symbol::Call(rule) = symbol else { return false };
        matches!(syntax.pick(syntax.rule(rule).edges, found), Some(Pick::Refuse))
    });
    Expected { tokens, shown, is_chained }
}

/// The symbols on the stack, down to the first that cannot be empty.
fn frontier(machine: &Machine, config: Config) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut point = config.top;
    loop {
        let symbol = machine.symbol(point);
        symbols.push(symbol);
        if !is_nullable(machine.syntax, symbol) {
            return symbols;
        }
        point = machine.pass(point);
    }
}

/// The outermost labelled rules that could start here.
#[cold]
fn labelled_rules(machine: &mut Machine, config: Config) -> Vec<RuleId> {
    let syntax = machine.syntax;
    let mut labelled = Vec::new();
    if syntax.labels.len() == 1 {
        return labelled;
    }
    let checkpoint = machine.checkpoint();
    let settled = machine.settle(config).into();
    let mut todo = frontier(machine, settled);
    machine.restore(checkpoint);
    let mut seen = vec![false; syntax.rules.len()];
    let mut next = 0;
    while let Some(&symbol) = todo.get(next) {
        next += 1;
        let Symbol::Call(rule) = symbol else { continue };
        if core::mem::replace(&mut seen[usize::from(rule)], true) {
            continue;
        }
        if syntax.rule(rule).label != 0 {
            labelled.push(rule);
            continue;
        }
        for production in syntax.candidates(syntax.rule(rule).edges) {
            for symbol in syntax.body(production) {
                todo.push(symbol);
                if !is_nullable(syntax, symbol) {
                    break;
                }
            }
        }
    }
    labelled
}

#[inline(never)]
fn each_first(syntax: &Syntax, symbol: Symbol, visit: &mut dyn FnMut(Token)) {
    match symbol {
        Symbol::Match(token) | Symbol::Keep(token, _) => {
            syntax.token(token).accepts.members(syntax.sets).for_each(visit);
        }
        Symbol::Call(rule) => {
            syntax.rule(rule).first.members(syntax.sets).for_each(visit);
        }
        Symbol::Accept => visit(END),
        Symbol::Reduce(..) | Symbol::Return => {}
    }
}

fn is_nullable(syntax: &Syntax, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Call(rule) if syntax.rule(rule).nullable)
}
