//! Which of several derivations wins: the first that a backtracking parser would meet, if it tried
//! productions in their order. A rule that starts with itself grows for as long as it can.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::bnf::{Bnf, Symbol};
use super::derivation::Found;

/// The first derivation of each rule and span that a parse can come to. None if it comes to left
/// recursion that is not a production's own first symbol.
pub(super) fn first(bnf: &Bnf, text: &str) -> Option<Found> {
    let mut search = Search { bnf, text, found: Found::new(), ends: HashMap::new() };
    search.ends(Symbol::Rule(0), 0)?;
    Some(search.found)
}

struct Search<'a> {
    bnf: &'a Bnf,
    text: &'a str,
    found: Found,
    /// Where a rule that starts at an offset can end, best first. None while that is worked out.
    ends: HashMap<(usize, usize), Option<Vec<usize>>>,
}

impl Search<'_> {
    fn ends(&mut self, symbol: Symbol, start: usize) -> Option<Vec<usize>> {
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) if self.text[start..].starts_with(token) => {
                return Some(vec![start + 1]);
            }
            Symbol::Token(_) => return Some(Vec::new()),
        };
        if let Some(known) = self.ends.get(&(rule, start)) {
            return known.clone();
        }
        self.ends.insert((rule, start), None);
        let mut ends = Vec::new();
        self.grow(rule, start, None, &mut ends)?;
        self.ends.insert((rule, start), Some(ends.clone()));
        Some(ends)
    }

    /// Tries the productions that start with the rule, if it has `reached` an end, or else the others.
    fn grow(
        &mut self,
        rule: usize,
        start: usize,
        reached: Option<usize>,
        ends: &mut Vec<usize>,
    ) -> Option<()> {
        for (index, production) in self.bnf.rules[rule].iter().enumerate() {
            let recurs = production.first().is_some_and(|first| first.0 == Symbol::Rule(rule));
            if recurs != reached.is_some() {
                continue;
            }
            let mut ways = vec![(reached.unwrap_or(start), Vec::from_iter(reached))];
            for &(symbol, _) in &production[usize::from(recurs)..] {
                for (at, way) in std::mem::take(&mut ways) {
                    for end in self.ends(symbol, at)? {
                        if ways.iter().all(|better| better.0 != end) {
                            ways.push((end, [&way[..], &[end]].concat()));
                        }
                    }
                }
            }
            for (end, way) in ways {
                if let Entry::Vacant(first) = self.found.entry((rule, start..end)) {
                    first.insert((index, way));
                    self.grow(rule, start, Some(end), ends)?;
                    ends.push(end);
                }
            }
        }
        Some(())
    }
}
