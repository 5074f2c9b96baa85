//! [`Info`] as a textbook lays it out.

use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use super::{Form, Info, RuleInfo, columns};
use crate::machine::dfa::example::undecided;
use crate::machine::tables::{Pick, Rule};
use crate::token::{Set, Token};

impl Display for Info {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(written) = self.written {
            writeln!(f, "The grammar as written\n")?;
            self.write_sets(f, written)?;
            let form =
                if self.conflicts.is_some() { "In plain BNF" } else { "The LL(1) form that runs" };
            writeln!(f, "\n{form}\n")?;
        }
        self.write_sets(f, self.running)?;
        let Some(conflicts) = self.conflicts else {
            writeln!(f, "\nLL(1) table (sync: panic mode gives the rule up)")?;
            self.write_table(f, &|index, rule, token| {
                self.cell(rule, &self.textbook.rules[index], token)
            })?;
            return self.write_searches(f);
        };
        writeln!(f, "\nLL(1) table")?;
        self.write_table(f, &|_, rule, token| self.predicted(rule, token))?;
        let verdict =
            if conflicts.is_empty() { "No conflicts: the grammar is LL(1)" } else { "Conflicts" };
        writeln!(f, "\n{verdict}")?;
        conflicts.iter().try_for_each(|conflict| writeln!(f, "{conflict}"))
    }
}

impl Info {
    fn write_sets(&self, f: &mut Formatter<'_>, form: &'static Form) -> fmt::Result {
        let mut productions = vec![vec!["#".into(), "production".into(), "PREDICT".into()]];
        let mut sets = vec![["rule", "nullable", "FIRST", "FOLLOW"].map(String::from).to_vec()];
        for rule in self.rules_of(form).filter(|rule| rule.alternatives() > 0) {
            for production in rule.productions() {
                let number = productions.len().to_string();
                let predict = self.set(production.predict);
                productions.push(vec![number, production.text.into(), predict]);
            }
            let nullable = if rule.nullable() { "yes" } else { "no" };
            let (first, follow) = (self.set(rule.rule.first), self.set(rule.rule.follow));
            sets.push(vec![rule.name().into(), nullable.into(), first, follow]);
        }
        columns::write(f, &productions)?;
        writeln!(f)?;
        columns::write(f, &sets)
    }

    fn set(&self, set: Set) -> String {
        let names =
            self.members(set).map(|token| self.name(token, &|twin| set.contains(self.sets, twin)));
        names.collect::<Vec<_>>().join(" ")
    }

    /// The name of a plain token, with a suffix if `holds` is true of only some of it and its twins.
    fn name(&self, token: Token, holds: &dyn Fn(Token) -> bool) -> String {
        [self.short_name(token), self.textbook.twins.qualifier(token, holds)].concat()
    }

    /// "end of input" would read as three names in a list.
    fn short_name(&self, token: Token) -> &'static str {
        if self.textbook.is_end(token) { "$" } else { self.textbook.token(token).name }
    }

    fn write_table(
        &self,
        f: &mut Formatter<'_>,
        cell: &dyn Fn(usize, RuleInfo, Token) -> String,
    ) -> fmt::Result {
        let twins = self.textbook.twins;
        let tokens = self.textbook.shown_tokens().flat_map(|token| twins.of(token));
        let heading = |token: Token| self.name(twins.plain(token), &|twin| twin == token);
        let mut rows: Vec<Vec<String>> =
            vec![[String::new()].into_iter().chain(tokens.clone().map(heading)).collect()];
        for (index, info) in self.rules_of(self.running).enumerate() {
            if info.alternatives() > 0 {
                let cells = tokens.clone().map(|token| cell(index, info, token));
                rows.push([info.name().into()].into_iter().chain(cells).collect());
            }
        }
        columns::write(f, &rows)
    }

    fn write_searches(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.searches.is_empty() {
            writeln!(f, "\nChoices that search")?;
        }
        for search in self.searches {
            let tokens = undecided(self.textbook, search.backs, search.rule, search.token);
            let after =
                Vec::from_iter(tokens.iter().map(|&token| self.short_name(token))).join(" ");
            let space = if search.before.is_empty() { "" } else { " " };
            writeln!(
                f,
                "{}\n  still undecided after: {}{space}• {after}",
                search.heading, search.before
            )?;
        }
        Ok(())
    }

    /// The numbers of all productions that a token predicts.
    fn predicted(&self, info: RuleInfo, token: Token) -> String {
        let mut numbers = Vec::new();
        for (production, number) in info.productions().iter().zip(info.rule.productions.0 + 1..) {
            if production.predict.contains(self.sets, token) {
                numbers.push(number.to_string());
            }
        }
        numbers.join("/")
    }

    /// What the table that runs does with a rule on a token.
    fn cell(&self, info: RuleInfo, rule: &Rule, token: Token) -> String {
        let number = |production: u32| (production + 1).to_string();
        let follows = info.rule.follow.contains(self.sets, token);
        match self.textbook.pick(rule.edges, token) {
            Some(Pick::Take(production)) => number(production),
            // Later tokens choose among these.
            Some(Pick::Peek(edges) | Pick::Search(edges)) => {
                Vec::from_iter(self.textbook.candidates(edges).into_iter().map(number)).join("/")
            }
            None if follows && rule.nullable => number(rule.cheapest),
            None if follows => "sync".into(),
            None | Some(Pick::Refuse) => String::new(),
        }
    }
}

impl Debug for Info {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Debug for RuleInfo {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RuleInfo").field(&self.name()).finish()
    }
}
