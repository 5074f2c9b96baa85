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
use crate::util::graph::{self, Graph};
use crate::util::index::IdVec;
use crate::util::lean::Lean;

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
    /// The rule as written that this one is, or is a part of.
    pub(crate) owner: RuleId,
    /// None at all if a transform has made the rule needless.
    pub(crate) productions: Vec<Production>,
    /// How many slots from before its start the rule's reductions consume.
    pub(crate) inherits: usize,
    /// The type of the value that it leaves.
    pub(crate) ty: Option<TypeId>,
    /// The `#[greedy]` attributes that apply to its choice.
    pub(crate) greedy: Vec<Greedy>,
    /// For an EBNF form, those of the rule and the items around it. They apply to the choices that
    /// factoring makes of it.
    pub(crate) outer_greedy: Vec<Greedy>,
    pub(crate) lookahead: Option<(usize, MarkId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Greedy {
    pub(crate) mark: MarkId,
    pub(crate) turn: Turn,
}

/// When a `#[greedy]` settles a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    /// Before the rule's lookahead.
    Item,
    /// After that, and before the grammar's.
    Rule,
    /// After both, since it was written for another choice.
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleKind {
    /// Holds the index of its declaration. A rule with parameters gives one for each use.
    Written(usize),
    /// An operand in an operator rule: the same rule, without the looser operators.
    Operand,
    /// The operators that may follow an operand. It takes any that it can, since leaving one to an
    /// outer level would break precedence.
    Operators,
    Group,
    /// Any other EBNF form, or a part of one.
    Form,
    /// `&x` or `!x`. Its first production is empty, and is barred from the tokens before which the condition
    /// fails. For those there is a second, which is refused.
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
    /// It takes part in the choice, but choosing it is a syntax error: `a < b < c`.
    pub(crate) is_refused: bool,
    /// The tokens that it must not be chosen for, since a greedy rule that was put in place takes them.
    pub(crate) barred: TokenSet,
    /// For an operator: the tokens on which a looser one that was written earlier wins a search.
    pub(crate) outranked: TokenSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Token(TokenId),
    Rule(RuleId),
    /// `over` later slots lie on top of its own, if factoring has put it off.
    Reduce {
        id: ReductionId,
        over: usize,
    },
}

impl Grammar {
    /// Adds a rule that has no productions yet, and that belongs with `like`.
    pub(crate) fn add_part(&mut self, like: RuleId, kind: RuleKind, inherits: usize) -> RuleId {
        let Rule { owner, lookahead, .. } = self.rules[like];
        let Rule { ref text, ty, .. } = self.rules[owner];
        let greedy = [&self.rules[like].greedy[..], &self.rules[like].outer_greedy].concat();
        self.rules.add(Rule {
            text: text.clone(),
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
            _ => 0,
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

    pub(crate) fn size(&self) -> usize {
        self.rules.iter().map(|rule| rule.productions.len()).sum()
    }
}

impl Rule {
    /// If it is a condition, the tokens before which it fails.
    pub(crate) fn ruled_out(&self) -> Option<&TokenSet> {
        let holding = self.productions.first().filter(|_| self.kind == RuleKind::Condition);
        holding.map(|production| &production.barred)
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

    /// Its tokens and rules.
    pub(crate) fn body(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone {
        self.symbols.iter().copied().filter(|symbol| !symbol.is_reduce())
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
