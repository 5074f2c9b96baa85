//! `x*` as `x+` or nothing, so that factoring can share it with an `x+` beside it.

use crate::grammar::{Grammar, Production, Rule, RuleId, RuleKind, Symbol};
use crate::util::map::{Map, Set};

pub(crate) struct Star {
    /// The same list with at least one element.
    pub(super) plus: RuleId,
    /// The reductions that make an empty list.
    pub(super) nothing: [Symbol; 2],
}

/// Adds a rule `x+` for each `x*` whose `x+` is also written somewhere in the grammar, and likewise for
/// `separated` and `trailing`. The patterns below match the helpers that `Lowerer::list` makes.
pub(super) fn add_pluses(grammar: &mut Grammar) -> Map<RuleId, Star> {
    let is_form = |rule: &Rule| rule.kind == RuleKind::Form && rule.inherits == 0;
    let forms: Set<_> =
        grammar.rules.iter().filter(|rule| is_form(rule)).map(|rule| rule.text.clone()).collect();
    let mut stars = Map::default();
    for id in grammar.rules.ids() {
        let rule = &grammar.rules[id];
        let [list] = &rule.productions[..] else { continue };
        let [new, Symbol::Rule(start)] = list.symbols[..] else { continue };
        let [more, end] = &grammar.rules[start].productions[..] else { continue };
        let ([Symbol::Rule(body)], [close]) = (&more.symbols[..], &end.symbols[..]) else {
            continue;
        };
        let text = grammar.rules[*body].text.clone();
        if is_form(rule) && new.is_reduce() && close.is_reduce() && forms.contains(&text) {
            let nothing = [new, *close];
            let production = Production::new(vec![new, Symbol::Rule(*body)], list.sites.clone());
            let plus =
                grammar.rules.add(Rule { text, productions: vec![production], ..rule.clone() });
            stars.insert(id, Star { plus, nothing });
        }
    }
    stars
}
