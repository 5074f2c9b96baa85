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
//!
//! In a search, two operators may start with one token. If the looser was written first, it must win
//! inside an operand too, so the operand tries to end first. The tighter one must then not be taken
//! outside instead, so in such a rule the tail after an operand lacks the operand's operators.

use crate::analysis::sets::Sets;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::syntax::ast::{Fixity, Precedence, Source};
use crate::token_set::TokenSet;
use crate::util::lean::Lean;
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
    first: TokenSet,
    /// A looser prefix operator can stand in the operand of a tighter one. After that operand, this
    /// operator could be taken where it should have been taken inside.
    can_escape: bool,
}

/// Which operators a tail has. A *rank* is an index into the levels.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Tail {
    /// None for the rule's own tail.
    lowest: Option<usize>,
    /// The first rank that it lacks.
    ceiling: Option<usize>,
    /// The level that cannot be chained here.
    refused: Option<i64>,
}

struct Builder<'a> {
    grammar: &'a mut Grammar,
    rule: RuleId,
    /// The binary and postfix operators, as they were written.
    operators: Vec<Operator>,
    /// Their levels in order.
    levels: Vec<i64>,
    /// Whether a search must let some operator win over a tighter one.
    has_ceilings: bool,
    operands: Map<usize, RuleId>,
    tails: Map<Tail, RuleId>,
    unfilled_operands: Vec<(RuleId, Option<usize>)>,
    unfilled_tails: Vec<(RuleId, Tail)>,
}

/// The rule must have passed [`check`].
pub(crate) fn apply(
    catalog: &Catalog,
    sets: &Sets,
    grammar: &mut Grammar,
    rule: RuleId,
    searches: bool,
) {
    let head = grammar.add_part(rule, RuleKind::Tail, 0);
    let (mut operators, mut written) = (Vec::new(), Vec::new());
    for mut production in std::mem::take(&mut grammar.rules[rule].productions) {
        match (shape(rule, &production), precedence(catalog, &production)) {
            (shape @ (Shape::Binary | Shape::Postfix), Some(precedence)) => {
                production.symbols.remove(0);
                production.level = Some(precedence.level);
                let first = sets.first_of(catalog, &production.symbols);
                operators.push(Operator {
                    production,
                    shape,
                    precedence,
                    first,
                    can_escape: false,
                });
            }
            (_, precedence) => written.push((production, precedence)),
        }
    }
    let mut levels: Vec<i64> =
        operators.iter().map(|operator| operator.precedence.level).into_vec();
    levels.order();
    levels.dedup();
    let prefixes =
        written.iter().filter_map(|(_, precedence)| Some((*precedence)?.level)).into_vec();
    let binary = operators.iter().filter(|operator| operator.shape == Shape::Binary);
    let tightest =
        binary.map(|operator| operator.precedence.level).chain(prefixes.iter().copied()).max();
    for operator in &mut operators {
        let level = operator.precedence.level;
        operator.can_escape =
            Some(level) <= tightest && prefixes.iter().any(|&prefix| prefix < level);
    }
    let is_outranked =
        |index: usize| !outranked(&operators, index, operators[index].precedence.level).is_empty();
    let mut builder = Builder {
        grammar,
        rule,
        has_ceilings: searches && (0..operators.len()).any(is_outranked),
        operators,
        levels,
        operands: Map::default(),
        tails: Map::default(),
        unfilled_operands: Vec::new(),
        unfilled_tails: Vec::new(),
    };
    let sites = written.iter().flat_map(|(production, _)| production.sites.clone()).into_vec();
    // How an operand can start, each way with the ceiling of the tail after it.
    let mut heads = Vec::new();
    for (mut production, precedence) in written {
        let ceiling =
            precedence.map(|prefix| builder.set_right_operand(&mut production, prefix.level));
        heads.push((production, ceiling));
    }
    if !builder.has_ceilings {
        builder.grammar.rules[head].productions = heads.into_iter().map(|head| head.0).into_vec();
        heads = vec![(Production::new(vec![Symbol::Rule(head)], Vec::new()), None)];
    }
    builder.unfilled_operands.push((rule, None));
    builder.fill_all(&heads);
    if !builder.has_ceilings {
        grammar.rules[rule].productions[0].sites = sites;
    }
}

/// The first tokens on which earlier operators under `level` win over an operator. If it can escape, they
/// only do where they cannot fail in its place: as `e "-" e` does not, in place of `e e`.
fn outranked(operators: &[Operator], index: usize, level: i64) -> TokenSet {
    let is_binary = |operator: &Operator, symbols: usize| {
        operator.shape == Shape::Binary && operator.production.body().count() == symbols
    };
    let (own, mut tokens) = (&operators[index], TokenSet::default());
    for earlier in operators[..index].iter().filter(|earlier| earlier.precedence.level < level) {
        if !own.can_escape || (is_binary(own, 1) && is_binary(earlier, 2)) {
            tokens.add(&earlier.first.and(&own.first));
        }
    }
    tokens
}

impl Builder<'_> {
    fn fill_all(&mut self, heads: &[(Production, Option<usize>)]) {
        loop {
            for (operand, lowest) in std::mem::take(&mut self.unfilled_operands) {
                for (mut production, ceiling) in heads.iter().cloned() {
                    self.add_tail(&mut production, Tail { lowest, ceiling, refused: None });
                    self.grammar.rules[operand].productions.push(production);
                }
            }
            let Some((id, tail)) = self.unfilled_tails.pop() else { return };
            self.fill(id, tail);
        }
    }

    /// Narrows the last symbol to the operators that bind tighter than `level`, or as tight if that
    /// level groups to the right. Returns the lowest rank that is left.
    fn set_right_operand(&mut self, production: &mut Production, level: i64) -> usize {
        let groups_right = self.operators.iter().any(|operator| {
            (operator.precedence.level, operator.precedence.fixity) == (level, Fixity::Right)
        });
        let rank = self
            .levels
            .partition_point(|&other| other < level || (other == level && !groups_right));
        let operand = *self.operands.get_or(rank, |_| {
            let operand = self.grammar.add_part(self.rule, RuleKind::Operand, 0);
            self.unfilled_operands.push((operand, Some(rank)));
            operand
        });
        if let Some(last) = production.symbols.iter_mut().rfind(|symbol| !symbol.is_reduce()) {
            *last = Symbol::Rule(operand);
        }
        rank
    }

    /// Adds nothing if the tail would have no operators.
    fn add_tail(&mut self, production: &mut Production, mut tail: Tail) {
        tail.ceiling = tail.ceiling.filter(|&ceiling| ceiling < self.levels.len());
        if tail.lowest.unwrap_or(0) >= tail.ceiling.unwrap_or(self.levels.len()) {
            return;
        }
        if !self.has_ceilings {
            tail.ceiling = None;
        }
        production.symbols.push(Symbol::Rule(*self.tails.get_or(tail, |_| {
            let is_own = tail.lowest.is_none() && tail.refused.is_none();
            let kind = if is_own { RuleKind::Tail } else { RuleKind::Operators };
            let id = self.grammar.add_part(self.rule, kind, 1);
            self.unfilled_tails.push((id, tail));
            id
        })));
    }

    fn fill(&mut self, id: RuleId, tail: Tail) {
        let lowest = self.levels[tail.lowest.unwrap_or(0)];
        let mut productions = Vec::new();
        for index in 0..self.operators.len() {
            let Operator {
                ref production,
                shape,
                precedence: Precedence { fixity, level, .. },
                ..
            } = self.operators[index];
            if level < lowest || tail.ceiling.is_some_and(|ceiling| level >= self.levels[ceiling]) {
                continue;
            }
            let mut production = production.clone();
            production.is_refused = fixity == Fixity::NonAssoc && tail.refused == Some(level);
            if self.has_ceilings {
                production.outranked = outranked(&self.operators, index, lowest);
            }
            // An operand that takes all of this tail's operators leaves none for it, and without
            // the tail a long right-associative chain is not deep.
            let ceiling =
                (shape == Shape::Binary).then(|| self.set_right_operand(&mut production, level));
            let refused = (fixity == Fixity::NonAssoc).then_some(level);
            self.add_tail(&mut production, Tail { ceiling, refused, ..tail });
            productions.push(production);
        }
        productions.push(Production::new(Vec::new(), Vec::new()));
        self.grammar.rules[id].productions = productions;
    }
}
