//! A grammar in plain BNF, which the transforms rewrite and the analysis reads.
//!
//! Every token and rule leaves one *slot*, which may hold a value. A *reduction* marks the end of
//! an alternative as written, and turns that alternative's slots into one. Transforms move
//! reductions along with the other symbols, which is how actions, spans and trees keep their shape.

use std::rc::Rc;

pub(crate) use crate::ids::RuleId;
use crate::ids::{ReductionId, SiteId, TypeId};
use crate::syntax::ast::MarkId;
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;

#[derive(Clone, Default)]
pub(crate) struct Grammar {
    pub(crate) rules: IdVec<RuleId, Rule>,
    pub(crate) entries: Vec<RuleId>,
}

#[derive(Clone)]
pub(crate) struct Rule {
    /// How messages show it: a name, or the text of an EBNF form.
    pub(crate) text: Rc<str>,
    pub(crate) kind: RuleKind,
    /// The written rule that this rule belongs to. A written rule owns itself.
    pub(crate) owner: RuleId,
    /// Empty if a transform has left the rule unreachable.
    pub(crate) productions: Vec<Production>,
    /// How many of the slots that were there before the rule started are consumed by its reductions.
    pub(crate) inherits: usize,
    /// The type of the value in the slot that it leaves.
    pub(crate) ty: Option<TypeId>,
    /// The `#[greedy]` attributes that apply to its choice.
    pub(crate) greedy: Vec<Greedy>,
    /// For an EBNF form, the `#[greedy]` attributes of the rule and the items around it. They apply only to
    /// the tails that factoring splits off the form.
    pub(crate) outer_greedy: Vec<Greedy>,
    /// From the rule's `#[lookahead(…)]`: the number of tokens, or `UNBOUNDED`.
    pub(crate) lookahead: Option<(usize, MarkId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Greedy {
    pub(crate) mark: MarkId,
    pub(crate) turn: GreedyOrder,
}

/// When a `#[greedy]` is applied to a choice, relative to the `lookahead` attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GreedyOrder {
    /// Written on the item: before the rule's `#[lookahead]`.
    Item,
    /// Written on the rule: after the rule's `#[lookahead]`, and before the grammar's `#![lookahead]`.
    Rule,
    /// Inherited from another choice: after both.
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleKind {
    /// Holds the index of its declaration. A rule with parameters gives one for each use.
    Written(usize),
    /// An operand in an operator rule: the same rule, without the looser operators.
    Operand,
    /// The operators that may follow an operand. This rule is always greedy, since leaving an operator to an
    /// outer level would break precedence.
    Operators,
    /// `( … )`, or the inside of `[ … ]` or `{ … }`.
    Group,
    /// Any other EBNF form, or a part of one.
    Form,
    /// `&x` or `!x`, as two empty productions. The first is barred from the tokens before which the condition
    /// fails, so those choose the second, which is refused.
    Condition,
    /// The rest of an alternative, split off by a transform.
    Tail,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Production {
    pub(crate) symbols: Vec<Symbol>,
    /// The written alternatives that it stands for.
    pub(crate) sites: Vec<SiteId>,
    /// The precedence level of the operator that it starts with.
    pub(crate) level: Option<i64>,
    /// Whether choosing it is a syntax error, as at the second `<` of `a < b < c`. It still takes part in the
    /// choice.
    pub(crate) is_refused: bool,
    /// The tokens that it must not be chosen for: a condition fails before them, or an inlined greedy rule
    /// takes them in another production.
    pub(crate) barred: TokenSet,
    /// For an operator: the tokens on which it loses a search to a looser operator that was written earlier.
    pub(crate) outranked: TokenSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Token(TokenId),
    Rule(RuleId),
    /// If factoring has deferred the reduction, `over` later slots lie on top of its operands.
    Reduce {
        id: ReductionId,
        over: usize,
    },
}

impl Grammar {
    /// Adds a rule without productions, which has the owner, the type and the attributes of `like`.
    pub(crate) fn add_part(&mut self, like: RuleId, kind: RuleKind, inherits: usize) -> RuleId {
        let Rule { owner, ty, lookahead, .. } = self.rules[like];
        let greedy = [&self.rules[like].greedy[..], &self.rules[like].outer_greedy].concat();
        self.rules.add(Rule {
            text: self.rules[owner].text.clone(),
            kind,
            owner,
            productions: Vec::new(),
            inherits,
            ty,
            greedy,
            outer_greedy: Vec::new(),
            lookahead,
        })
    }

    /// The index of the declaration that a rule comes from.
    pub(crate) fn declaration(&self, rule: RuleId) -> usize {
        match self.rules[self.rules[rule].owner].kind {
            RuleKind::Written(index) => index,
            kind => {
                debug_assert!(false, "an owner is a written rule, not {kind:?}");
                0
            }
        }
    }

    /// The rules that each rule mentions.
    pub(crate) fn uses(&self) -> Graph<RuleId> {
        self.rules
            .iter()
            .map(|rule| rule.productions.iter().flat_map(Production::rules).into_vec())
            .collect()
    }

    pub(crate) fn reachable(&self) -> IdVec<RuleId, bool> {
        graph::reachable(&self.uses(), self.entries.iter().copied())
    }

    /// The written rules that no entry point reaches.
    pub(crate) fn unused(&self) -> Vec<RuleId> {
        let reachable = self.reachable();
        self.rules
            .ids()
            .filter(|&rule| !reachable[rule] && !self.rules[rule].is_helper())
            .into_vec()
    }

    /// The number of productions.
    pub(crate) fn size(&self) -> usize {
        self.rules.iter().map(|rule| rule.productions.len()).sum()
    }
}

impl Rule {
    /// For a condition, the tokens before which it fails.
    pub(crate) fn ruled_out(&self) -> Option<&TokenSet> {
        if self.kind == RuleKind::Condition {
            Some(&self.productions.first()?.barred)
        } else {
            None
        }
    }

    /// Whether it runs as a part of the rule that uses it, without a level of depth or a tree node.
    pub(crate) fn is_helper(&self) -> bool {
        !matches!(self.kind, RuleKind::Written(_) | RuleKind::Operand)
    }
}

impl Production {
    pub(crate) fn new(symbols: Vec<Symbol>, sites: Vec<SiteId>) -> Self {
        Self {
            symbols,
            sites,
            level: None,
            is_refused: false,
            barred: TokenSet::default(),
            outranked: TokenSet::default(),
        }
    }

    /// Its tokens and rules, without the reductions.
    pub(crate) fn body(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone {
        self.symbols.iter().copied().filter(|symbol| !symbol.is_reduce())
    }

    /// The first symbol of the body, if that is a rule.
    pub(crate) fn first_rule(&self) -> Option<RuleId> {
        self.body().next()?.rule()
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.symbols.iter().filter_map(|symbol| symbol.rule())
    }
}

impl Symbol {
    pub(crate) fn is_reduce(self) -> bool {
        matches!(self, Self::Reduce { .. })
    }

    pub(crate) fn rule(self) -> Option<RuleId> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }
}
