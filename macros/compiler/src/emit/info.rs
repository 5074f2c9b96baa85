//! The data behind `Name::INFO`.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::data::{self, Pool, SetPool};
use super::textbook::without_rules;
use crate::analysis::sets::Sets;
use crate::explain;
use crate::format::Twins;
use crate::grammar::{Grammar, Production, RuleId, Symbol};
use crate::syntax::print::joined;
use crate::tables::Tables;
use crate::tables::plan::Dot;
use crate::token_set::END;
use crate::util::collect::IntoVec;

impl Emitter<'_> {
    pub(super) fn info(&self, tables: &Tables) -> TokenStream {
        let forms = self.forms();
        let searches =
            data::slice(explain::searches(self.source, self.analysed).iter().map(|search| {
                let backs = data::slice(search.route.iter().map(|&(rule, production, index)| {
                    tables.positions.of(Dot { rule, production, index })
                }));
                let (heading, before) = (&search.heading, &search.before);
                let (rule, token) = (search.rule.0, search.token.0);
                format!(
                    "InfoSearch {{
                    heading: {heading:?},
                    before: {before:?},
                    backs: {backs},
                    rule: {rule},
                    token: {token}
                }}"
                )
            }));
        self.info_item(&format!("info(&__TEXTBOOK, {forms}, {searches}, None)"))
    }

    pub(super) fn info_without_parser(&self) -> TokenStream {
        let textbook = self.textbook_of_tokens();
        let conflicts = explain::conflicts(self.analysed, &|rule| &self.names.rules[rule].shown);
        let forms = self.forms();
        self.info_item(&format!("info(&{textbook}, {forms}, &[], Some(&{conflicts:?}))"))
    }

    /// For a grammar with errors.
    pub(super) fn empty_info(&self) -> TokenStream {
        let textbook = without_rules("&[]", "&[]", "&[]", Twins::default());
        let form = "Form { rules: &[], productions: &[] }";
        self.info_item(&format!("info(&{textbook}, &[], None, &{form}, &[], None)"))
    }

    /// Three arguments of `info`: the pool of sets, the rules as written if they differ from those that
    /// run, and the rules that run.
    fn forms(&self) -> String {
        let (written, running) = (&self.analysed.written, &self.analysed.running);
        let mut sets = SetPool::default();
        let is_plain = running.rules.iter().all(|rule| !rule.is_helper());
        let shown = |rule: RuleId| self.names.rules[rule].shown.as_str();
        let running =
            self.form(running, &self.analysed.sets, running.rules.ids(), &shown, &mut sets);
        let written = data::option((!is_plain).then(|| {
            let own = written.rules.ids().filter(|&rule| !written.rules[rule].is_helper());
            let analysis = Sets::new(&self.analysed.catalog, written);
            let form =
                self.form(written, &analysis, own, &|rule| &written.rules[rule].text, &mut sets);
            format!("&{form}")
        }));
        let sets = sets.finish();
        format!("{sets}, {written}, &{running}")
    }

    fn info_item(&self, text: &str) -> TokenStream {
        let (runtime, info) = (&self.runtime, data::expression(text));
        quote!(const __INFO: #runtime::Info = #info;)
    }

    fn form<'n>(
        &self,
        grammar: &Grammar,
        analysis: &Sets,
        rules: impl Iterator<Item = RuleId>,
        name: &dyn Fn(RuleId) -> &'n str,
        sets: &mut SetPool,
    ) -> String {
        let running = &self.analysed.running.rules;
        let searching = running.ids().filter(|&rule| self.analysed.choices.searches(rule));
        let searching: Vec<RuleId> =
            searching.flat_map(|rule| [rule, running[rule].owner]).into_vec();
        let mut productions = Pool::default();
        let rules = data::slice(rules.map(|id| {
            let mut first = analysis.first[id].clone();
            let own = productions.add(grammar.rules[id].productions.iter().map(|production| {
                let text = format!("{} ::= {}", name(id), self.body(grammar, id, production, name));
                let predict =
                    sets.add(&analysis.predict(&self.analysed.catalog, grammar, id, production));
                let mut nullable = analysis.all_nullable(&production.symbols);
                // Where `$` is written, the textbooks count it as a token.
                if nullable && self.is_ended(grammar, id, production) {
                    first.add(&self.analysed.catalog.tokens[END].accepts);
                    nullable = false;
                }
                format!(
                    "InfoProduction {{ text: {text:?}, predict: {predict}, nullable: {nullable} }}"
                )
            }));
            let (first, follow) = (sets.add(&first), sets.add(&analysis.follow[id]));
            let (name, searches) = (name(id), searching.contains(&id));
            format!(
                "InfoRule {{
                    name: {name:?},
                    first: {first},
                    follow: {follow},
                    productions: {own},
                    searches: {searches}
                }}"
            )
        }));
        let productions = productions.finish();
        format!("Form {{ rules: {rules}, productions: {productions} }}")
    }

    /// Whether a production stands for an alternative that is written with `$`.
    fn is_ended(&self, grammar: &Grammar, rule: RuleId, production: &Production) -> bool {
        grammar.entries.contains(&rule)
            && production.sites.first().is_some_and(|&site| {
                let site = &self.analysed.catalog.sites[site];
                self.source.rules[site.declaration].alternatives[site.alternative]
                    .end_of_input
                    .is_some()
            })
    }

    fn body<'n>(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        production: &Production,
        name: &dyn Fn(RuleId) -> &'n str,
    ) -> String {
        if grammar.rules[rule].ruled_out().is_some() {
            let condition = &grammar.rules[rule].text;
            let text =
                if production.is_refused { "(refused: it does not hold)" } else { condition };
            return text.to_string();
        }
        let catalog = &self.analysed.catalog;
        let mut words: Vec<&str> = production
            .body()
            .map(|symbol| match symbol {
                Symbol::Token(token) => catalog.tokens[token].name.as_str(),
                _ => symbol.rule().map_or("", name),
            })
            .into_vec();
        if self.is_ended(grammar, rule, production) {
            words.push("$");
        }
        if production.is_refused {
            words.push("(refused: not associative)");
        }
        if words.is_empty() { "ε".to_string() } else { joined(words, " ") }
    }
}
