//! Precedence climbing, written as an LL(1) grammar.
//!
//! ```text
//! operand(p) ::= head tail(p)
//! head       ::= atom | prefix-operator operand(its level)
//! tail(p)    ::= operator operand(its level) tail(p) | ε      for each operator of level p or above
//! ```
//!
//! The rule itself is `head` and a tail of all operators. No operand uses that tail, so a conflict
//! in it is a real one between an operator and what follows the rule.

use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::syntax::ast::{Fixity, Precedence, Source};
use crate::util::lean::{Lean, PushAll};
use crate::util::map::Map;
use crate::util::sort::Sort;
use crate::util::words;

/// Where an alternative uses its own rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Atom,
    Prefix,
    Postfix,
    Binary,
}

pub(crate) fn shape(rule: RuleId, production: &Production) -> Shape {
    let mut body = production.body();
    match (body.next() == Some(Symbol::Rule(rule)), body.next_back() == Some(Symbol::Rule(rule))) {
        (true, true) => Shape::Binary,
        (true, false) => Shape::Postfix,
        (false, true) => Shape::Prefix,
        (false, false) => Shape::Atom,
    }
}

/// Whether the rule has operators on both sides of an operand, which only precedence can order.
pub(crate) fn is_ambiguous(grammar: &Grammar, rule: RuleId) -> bool {
    let has = |wanted: Shape| {
        grammar.rules[rule].productions.iter().any(|production| shape(rule, production) == wanted)
    };
    has(Shape::Binary) || (has(Shape::Prefix) && has(Shape::Postfix))
}

pub(crate) fn precedence(catalog: &Catalog, production: &Production) -> Option<Precedence> {
    catalog.sites[*production.sites.first()?].precedence
}

/// Reports the alternatives whose attribute is missing or does not fit. True if there are none.
pub(crate) fn check(
    source: &Source,
    catalog: &Catalog,
    grammar: &Grammar,
    rule: RuleId,
    report: &mut Report,
) -> bool {
    let errors = report.errors();
    let declaration = &source.rules[grammar.declaration(rule)];
    let name = &declaration.name.shown;
    let mut binary: Map<i64, Precedence> = Map::default();
    let mut levels = Vec::new();
    for (production, alternative) in
        grammar.rules[rule].productions.iter().zip(&declaration.alternatives)
    {
        let (what, fitting): (String, &[Fixity]) = match shape(rule, production) {
            Shape::Atom => (format!("neither starts nor ends with `{name}`"), &[]),
            Shape::Prefix => (format!("ends with `{name}`"), &[Fixity::Prefix]),
            Shape::Postfix => (format!("starts with `{name}`"), &[Fixity::Postfix]),
            Shape::Binary => (
                format!("starts and ends with `{name}`"),
                &[Fixity::Left, Fixity::Right, Fixity::NonAssoc],
            ),
        };
        let forms: Vec<String> =
            fitting.iter().map(|fixity| format!("#[{}(N)]", fixity.name())).into_vec();
        let help = match &forms[..] {
            [] => "remove the attribute: only an operator has a level".to_string(),
            _ => format!("mark it with {}; a higher N binds tighter", words::list(&forms, "or")),
        };
        let error = |place: Place, message: String| {
            Diagnostic::error(place, message).line(format!("  {name} ::= {alternative}"))
        };
        match precedence(catalog, production) {
            None if fitting.is_empty() => {}
            None => report.add(
                error(
                    alternative.place,
                    format!(
                        "this alternative {what}, so it is an operator and needs a precedence \
                         level"
                    ),
                )
                .help(help),
            ),
            Some(given) if !fitting.contains(&given.fixity) => {
                report.add(
                    error(
                        given.mark.place,
                        format!(
                            "`{}` does not fit an alternative that {what}",
                            given.fixity.name()
                        ),
                    )
                    .help(help),
                );
            }
            Some(given) => {
                levels.push(given.level);
                let first =
                    if fitting.len() > 1 { *binary.get_or(given.level, |_| given) } else { given };
                if first.fixity != given.fixity {
                    let message = format!(
                        "level {} is both `{}` and `{}`",
                        given.level,
                        first.fixity.name(),
                        given.fixity.name()
                    );
                    let error = error(given.mark.place, message).rival(
                        first.mark.place,
                        format!("level {} is `{}` here", given.level, first.fixity.name()),
                    );
                    report.add(error.help(
                        "the operators of one level must group the same way; give this one a \
                         level of its own",
                    ));
                }
            }
        }
    }
    levels.order();
    levels.dedup();
    if levels.len() > limits::LEVELS {
        report.add(Diagnostic::error(
            declaration.name.place,
            format!(
                "this rule has more than {} precedence levels, which is foresee's limit",
                limits::LEVELS
            ),
        ));
    }
    report.errors() == errors
}

struct Operator {
    /// Without its left operand.
    production: Production,
    shape: Shape,
    precedence: Precedence,
}

struct Builder<'a> {
    grammar: &'a mut Grammar,
    rule: RuleId,
    head: RuleId,
    /// The binary and postfix operators.
    operators: Vec<Operator>,
    /// Their levels in order. A *rank* is an index into this.
    levels: Vec<i64>,
    operands: Map<usize, RuleId>,
    /// By lowest rank, or None for the rule's own, and by the level that is refused.
    tails: Map<(Option<usize>, Option<i64>), RuleId>,
    unfilled: Vec<(RuleId, Option<usize>, Option<i64>)>,
}

/// The rule must have passed [`check`].
pub(crate) fn apply(catalog: &Catalog, grammar: &mut Grammar, rule: RuleId) {
    let head = grammar.add_part(rule, RuleKind::Tail, 0);
    let (mut operators, mut heads) = (Vec::new(), Vec::new());
    for mut production in std::mem::take(&mut grammar.rules[rule].productions) {
        match (shape(rule, &production), precedence(catalog, &production)) {
            (shape @ (Shape::Binary | Shape::Postfix), Some(precedence)) => {
                production.symbols.remove(0);
                production.level = Some(precedence.level);
                operators.push(Operator { production, shape, precedence });
            }
            (_, precedence) => heads.push((production, precedence)),
        }
    }
    let mut levels: Vec<i64> =
        operators.iter().map(|operator| operator.precedence.level).into_vec();
    levels.order();
    levels.dedup();
    let mut builder = Builder {
        grammar,
        rule,
        head,
        operators,
        levels,
        operands: Map::default(),
        tails: Map::default(),
        unfilled: Vec::new(),
    };
    let sites = heads.iter().flat_map(|(production, _)| production.sites.clone()).into_vec();
    for (mut production, precedence) in heads {
        if let Some(precedence) = precedence {
            builder.set_right_operand(&mut production, precedence.level);
        }
        builder.grammar.rules[head].productions.push(production);
    }
    let symbols = vec![Symbol::Rule(head), Symbol::Rule(builder.tail(None, None))];
    builder.grammar.rules[rule].productions = vec![Production::new(symbols, sites)];
    while let Some((tail, rank, refused)) = builder.unfilled.pop() {
        builder.fill(tail, rank, refused);
    }
}

impl Builder<'_> {
    /// Narrows the last symbol to the operators that bind tighter than `level`, or as tight if that
    /// level groups to the right. Returns the lowest rank that is left.
    fn set_right_operand(&mut self, production: &mut Production, level: i64) -> usize {
        let groups_right = self.operators.iter().any(|operator| {
            (operator.precedence.level, operator.precedence.fixity) == (level, Fixity::Right)
        });
        let rank = self
            .levels
            .partition_point(|&other| other < level || (other == level && !groups_right));
        let operand = Symbol::Rule(self.operand(rank));
        if let Some(last) = production.symbols.iter_mut().rfind(|symbol| !symbol.is_reduce()) {
            *last = operand;
        }
        rank
    }

    fn operand(&mut self, rank: usize) -> RuleId {
        if let Some(&operand) = self.operands.get(&rank) {
            return operand;
        }
        let operand = self.grammar.add_part(self.rule, RuleKind::Operand, 0);
        self.operands.insert(rank, operand);
        let mut symbols = vec![Symbol::Rule(self.head)];
        symbols.push_all(
            (rank < self.levels.len()).then(|| Symbol::Rule(self.tail(Some(rank), None))),
        );
        self.grammar.rules[operand].productions = vec![Production::new(symbols, Vec::new())];
        operand
    }

    fn tail(&mut self, rank: Option<usize>, refused: Option<i64>) -> RuleId {
        *self.tails.get_or((rank, refused), |_| {
            let kind = if rank.is_some() || refused.is_some() {
                RuleKind::Operators
            } else {
                RuleKind::Tail
            };
            let tail = self.grammar.add_part(self.rule, kind, 1);
            self.unfilled.push((tail, rank, refused));
            tail
        })
    }

    fn fill(&mut self, tail: RuleId, rank: Option<usize>, refused: Option<i64>) {
        let lowest = rank.unwrap_or(0);
        let mut productions = Vec::new();
        for index in 0..self.operators.len() {
            let Operator { ref production, shape, precedence: Precedence { fixity, level, .. } } =
                self.operators[index];
            if level < self.levels[lowest] {
                continue;
            }
            let mut production = production.clone();
            production.is_refused = fixity == Fixity::NonAssoc && refused == Some(level);
            let operand_rank =
                (shape == Shape::Binary).then(|| self.set_right_operand(&mut production, level));
            // An operand that takes all of this tail's operators leaves none for it, and without
            // the tail a long right-associative chain is not deep.
            if operand_rank.is_none_or(|operand_rank| operand_rank > lowest) {
                let next = self.tail(rank, (fixity == Fixity::NonAssoc).then_some(level));
                production.symbols.push(Symbol::Rule(next));
            }
            productions.push(production);
        }
        productions.push(Production::new(Vec::new(), Vec::new()));
        self.grammar.rules[tail].productions = productions;
    }
}
