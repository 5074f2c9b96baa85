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
//! With a search, two operators may start with the same token, and the one that is written first must win. If
//! that is the looser one, it *outranks* the tighter one: on that token, the search first tries to end the
//! operand. The outer tail must then not take the tighter operator instead. So in such a rule, the tail after
//! an operand has a *ceiling*, which leaves out the operators that the operand could have taken.

use crate::analysis::sets::Sets;
use crate::catalog::Catalog;
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::grammar::{Grammar, Production, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::syntax::ast::{Fixity, Precedence, Source};
use crate::token_set::TokenSet;
use crate::util::collect::IntoVec;
use crate::util::map::Map;
use crate::util::sort::SortedSet;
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
    // The first binary operator of each level.
    let mut binary: Map<i64, Precedence> = Map::default();
    let mut levels = SortedSet::default();
    for (production, alternative) in
        grammar.rules[rule].productions.iter().zip(&declaration.alternatives)
    {
        let shape = shape(rule, production);
        let (what, fitting): (String, &[Fixity]) = match shape {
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
            None => {
                let message = format!(
                    "this alternative {what}, so it is an operator and needs a precedence level"
                );
                report.add(error(alternative.place, message).help(help));
            }
            Some(Precedence { fixity, mark, .. }) if !fitting.contains(&fixity) => {
                let message =
                    format!("`{}` does not fit an alternative that {what}", fixity.name());
                report.add(error(mark.place, message).help(help));
            }
            Some(given @ Precedence { fixity, level, mark }) => {
                levels.insert(level);
                let first =
                    if shape == Shape::Binary { *binary.get_or(level, |_| given) } else { given };
                if first.fixity != fixity {
                    let (earlier, own) = (first.fixity.name(), fixity.name());
                    let message = format!("level {level} is both `{earlier}` and `{own}`");
                    let rival = format!("level {level} is `{earlier}` here");
                    let help = "the operators of one level must group the same way; give this one \
                                a level of its own";
                    report
                        .add(error(mark.place, message).rival(first.mark.place, rival).help(help));
                }
            }
        }
    }
    if levels.len() > limits::LEVELS {
        let excess = format!("this rule has more than {} precedence levels", limits::LEVELS);
        report.add(Diagnostic::over_limit(declaration.name.place, excess));
    }
    report.errors() == errors
}

/// A binary or postfix operator.
struct Operator {
    /// Without its left operand.
    production: Production,
    shape: Shape,
    precedence: Precedence,
    /// The FIRST set of `production`.
    first: TokenSet,
    /// Whether an outer tail can take this operator although an operand inside could have, in spite of the
    /// ceilings. That happens after a looser prefix operator that stands in the operand of a tighter
    /// operator.
    can_escape: bool,
}

/// Which operators a tail has. A *rank* is an index into the levels.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Tail {
    /// The rank of its loosest operators. None for the rule's own tail, which starts at rank 0.
    lowest: Option<usize>,
    /// If set, the tail has only the operators below this rank.
    ceiling: Option<usize>,
    /// The level of the `nonassoc` operator before this tail, whose operators are refused here.
    refused: Option<i64>,
}

/// One way in which an operand can start: an atom, or a prefix operator with its operand.
#[derive(Clone)]
struct Head {
    production: Production,
    /// The ceiling of the tail after it.
    ceiling: Option<usize>,
}

struct Builder<'a> {
    grammar: &'a mut Grammar,
    rule: RuleId,
    /// The binary and postfix operators, as they were written.
    operators: Vec<Operator>,
    /// The levels of those operators, loosest first.
    levels: SortedSet<i64>,
    /// Whether the rule may search, and some operator outranks a tighter one.
    has_ceilings: bool,
    /// The operand rule for each lowest rank.
    operands: Map<usize, RuleId>,
    tails: Map<Tail, RuleId>,
    /// The rules that still need their productions. An operand comes with the `lowest` of its tail.
    unfilled_operands: Vec<(RuleId, Option<usize>)>,
    unfilled_tails: Vec<(RuleId, Tail)>,
}

/// The rule must have passed [`check`].
pub(crate) fn apply(
    catalog: &Catalog,
    sets: &Sets,
    grammar: &mut Grammar,
    rule: RuleId,
    may_search: bool,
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
    let levels = operators.iter().map(|operator| operator.precedence.level).collect();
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
        has_ceilings: may_search && (0..operators.len()).any(is_outranked),
        operators,
        levels,
        operands: Map::default(),
        tails: Map::default(),
        unfilled_operands: Vec::new(),
        unfilled_tails: Vec::new(),
    };
    let sites = written.iter().flat_map(|(production, _)| production.sites.clone()).into_vec();
    let mut heads = Vec::new();
    for (mut production, precedence) in written {
        let ceiling =
            precedence.map(|prefix| builder.set_right_operand(&mut production, prefix.level));
        heads.push(Head { production, ceiling });
    }
    if !builder.has_ceilings {
        // The same tail follows every head, so the operands can share one rule for them.
        builder.grammar.rules[head].productions =
            heads.into_iter().map(|head| head.production).into_vec();
        let production = Production::new(vec![Symbol::Rule(head)], Vec::new());
        heads = vec![Head { production, ceiling: None }];
    }
    builder.unfilled_operands.push((rule, None));
    builder.fill_all(&heads);
    if !builder.has_ceilings {
        grammar.rules[rule].productions[0].sites = sites;
    }
}

/// The first tokens of the operator at `index` on which an earlier operator below `level` wins a search. If
/// the operator `can_escape`, only an earlier one counts that cannot fail where this one matches. The one
/// such case is a plain binary operator against juxtaposition: `e "-" e` against `e e`.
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
    fn fill_all(&mut self, heads: &[Head]) {
        loop {
            for (operand, lowest) in std::mem::take(&mut self.unfilled_operands) {
                for Head { mut production, ceiling } in heads.iter().cloned() {
                    self.add_tail(&mut production, Tail { lowest, ceiling, refused: None });
                    self.grammar.rules[operand].productions.push(production);
                }
            }
            let Some((id, tail)) = self.unfilled_tails.pop() else { return };
            self.fill(id, tail);
        }
    }

    /// Replaces the right operand with a rule that has only the operators that bind tighter than `level`, or
    /// as tight if that level groups to the right. Returns that rule's lowest rank.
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
        debug_assert_eq!(production.body().next_back(), Some(Symbol::Rule(self.rule)));
        if let Some(last) = production.symbols.iter_mut().rfind(|symbol| !symbol.is_reduce()) {
            *last = Symbol::Rule(operand);
        }
        rank
    }

    /// Appends the rule for `tail` to `production`, unless that tail would have no operators.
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
            let Operator { ref production, shape, precedence, .. } = self.operators[index];
            let Precedence { fixity, level, .. } = precedence;
            if level < lowest || tail.ceiling.is_some_and(|ceiling| level >= self.levels[ceiling]) {
                continue;
            }
            let mut production = production.clone();
            production.is_refused = fixity == Fixity::NonAssoc && tail.refused == Some(level);
            if self.has_ceilings {
                production.outranked = outranked(&self.operators, index, lowest);
            }
            // If the right operand takes all of this tail's operators, `add_tail` adds no tail after it. That
            // keeps a long right-associative chain from nesting deeply.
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
