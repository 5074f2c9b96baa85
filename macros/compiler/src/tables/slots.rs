//! Working out what each slot must hold, from what reductions ask of it.

use crate::analysis::sets::propagate;
use crate::catalog::TypeId;
use crate::token_set::TokenSet;
use crate::util::graph::{self, Graph};
use crate::util::index::{IdVec, id};

id! {
    /// A slot of one production, before those that flow into one another are merged.
    Var
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    /// The value, if something may read it.
    pub(crate) value: Option<TypeId>,
    /// Whether the slot keeps the gap before its first token, for a span.
    pub(crate) is_marked: bool,
}

/// What is asked of the slots of all productions. Joined variables end up with the same slot.
#[derive(Default)]
pub(super) struct Needs {
    /// A union-find forest.
    parents: IdVec<Var, Var>,
    /// For each variable, the type that is read from it.
    values: IdVec<Var, Option<TypeId>>,
    /// For the result of a reduction, the slot with which it starts.
    firsts: IdVec<Var, Option<Var>>,
    marked: Vec<Var>,
    leads: Vec<(Var, TokenSet)>,
}

impl Needs {
    pub(super) fn fresh(&mut self) -> Var {
        self.values.add(None);
        self.firsts.add(None);
        self.parents.add(Var(self.parents.len()))
    }

    pub(super) fn join(&mut self, a: Var, b: Var) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a] = b;
    }

    /// All reductions that read one slot agree on its type.
    pub(super) fn read(&mut self, var: Var, ty: TypeId) {
        self.values[var] = Some(ty);
    }

    pub(super) fn mark(&mut self, var: Var) {
        self.marked.push(var);
    }

    /// If `whole` is marked, `first` must be too.
    pub(super) fn starts_with(&mut self, whole: Var, first: Var) {
        self.firsts[whole] = Some(first);
    }

    /// `var` is an alternative that has a [lead](super::leads) on these tokens.
    pub(super) fn lead(&mut self, var: Var, tokens: TokenSet) {
        self.leads.push((var, tokens));
    }

    /// For each variable: its slot, and the tokens of the leads of all alternatives that start with it.
    pub(super) fn solve(mut self) -> (IdVec<Var, Slot>, IdVec<Var, TokenSet>) {
        let roots: IdVec<Var, Var> = self.parents.ids().map(|var| self.root(var)).collect();
        let mut starts: Graph<Var> = IdVec::filled(Vec::new(), roots.len());
        let mut started = starts.clone();
        let mut values: IdVec<Var, Option<TypeId>> = IdVec::filled(None, roots.len());
        for (var, &root) in roots.entries() {
            if let Some(first) = self.firsts[var] {
                starts[root].push(roots[first]);
                started[roots[first]].push(root);
            }
            values[root] = self.values[var].or(values[root]);
        }
        let marked = graph::reachable(&starts, self.marked.iter().map(|&var| roots[var]));
        let mut leads = IdVec::filled(TokenSet::default(), roots.len());
        for (whole, tokens) in &self.leads {
            leads[roots[*whole]].add(tokens);
        }
        if !self.leads.is_empty() {
            propagate(&mut leads, &started);
        }
        let slots = roots.iter().map(|&root| Slot { value: values[root], is_marked: marked[root] });
        (slots.collect(), roots.iter().map(|&root| leads[root].clone()).collect())
    }

    fn root(&mut self, mut var: Var) -> Var {
        while self.parents[var] != var {
            self.parents[var] = self.parents[self.parents[var]];
            var = self.parents[var];
        }
        var
    }
}
