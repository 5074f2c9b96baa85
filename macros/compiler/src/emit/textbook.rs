//! The tables of the textbook machine, which serves errors, recovery, trees and traces.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::data::{self, Pool, SetPool};
use crate::analysed::Analysed;
use crate::analysis::choices::{Edges, Pick};
use crate::catalog::{Reduction, TypeId};
use crate::format::Twins;
use crate::grammar::{RuleId, RuleKind, Symbol};
use crate::lexer::Lexer;
use crate::syntax::ast::LayoutRole;
use crate::tables::hints::Hints;
use crate::tables::plan::{Dot, Instruction, Slot};
use crate::tables::{Tables, optional};
use crate::token_set::{INVALID, TokenSet};

/// The texts of `#[label]`, as Rust strings. The first stands for no label.
struct Labels(Vec<String>);

impl Labels {
    fn new() -> Self {
        Self(vec![String::from("\"\"")])
    }

    fn add(&mut self, text: Option<&str>) -> usize {
        let Some(text) = text else { return 0 };
        self.0.push(format!("{text:?}"));
        self.0.len() - 1
    }
}

impl Emitter<'_> {
    /// A `Textbook` with no rules, which only names the tokens.
    pub(super) fn textbook_of_tokens(&self) -> String {
        let (mut sets, mut labels) = (SetPool::default(), Labels::new());
        let tokens = self.token_data(&Hints::default(), &mut sets, &mut labels);
        without_rules(&tokens, &sets.finish(), &data::slice(labels.0), self.analysed.catalog.twins)
    }

    fn token_data(&self, hints: &Hints, sets: &mut SetPool, labels: &mut Labels) -> String {
        let catalog = &self.analysed.catalog;
        data::slice(catalog.tokens.ids().map(|id| catalog.plain(id)).map(|id| {
            let token = &catalog.tokens[id];
            let declaration = token.declaration.map(|index| &self.source.tokens[index]);
            let label = labels.add(declaration.and_then(|own| own.attributes.label.as_deref()));
            let bracket = match hints.brackets.iter().find(|pair| pair.0 == id || pair.1 == id) {
                Some(&(opener, closer)) if opener == id => format!("Opens({})", closer.0),
                Some(_) => "Closes".to_string(),
                None => "No".to_string(),
            };
            let closer = hints.keyword_pairs.get(&id).map_or(INVALID.0, |closer| closer.0);
            let (name, literal) = (&token.name, token.literal.as_deref().unwrap_or(""));
            let accepts = sets.add(&token.accepts);
            let roles = [
                ("Separator", &hints.separators),
                ("Operator", &hints.operators),
                ("Constant", &hints.constants),
            ];
            let role = roles.iter().find(|role| role.1.contains(id)).map_or("Other", |role| role.0);
            format!(
                "TokenData {{
                    name: {name:?},
                    literal: {literal:?},
                    label: {label},
                    accepts: {accepts},
                    bracket: Bracket::{bracket},
                    closing_word: {closer},
                    role: Role::{role}
                }}"
            )
        }))
    }

    pub(super) fn textbook(&self, tables: &Tables, lexer: Option<&Lexer>) -> TokenStream {
        let Analysed { catalog, running: grammar, choices, sets: analysis, .. } = self.analysed;
        let (mut sets, mut edges, mut symbols) =
            (SetPool::default(), Pool::default(), Pool::default());
        let mut labels = Labels::new();
        let hints = Hints::new(self.analysed, lexer);
        let optional = optional::rules(self.analysed);
        let tokens = self.token_data(&hints, &mut sets, &mut labels);
        for entry in &grammar.entries {
            symbols.add([spell(Symbol::Rule(*entry)), "Symbol::Accept".to_string()]);
        }
        let (mut rules, mut starts) = (Vec::new(), Vec::new());
        for (id, rule) in grammar.rules.entries() {
            let first = starts.len();
            for (production, steps) in
                rule.productions.iter().zip(&tables.plan.rules[id].productions)
            {
                starts.push(symbols.len());
                let own = production.symbols.iter().zip(steps).map(|(&symbol, step)| match step {
                    Instruction::Token(token, Slot { value: Some(ty), .. }) => {
                        format!("Symbol::Keep({}, {})", token.0, ty.0)
                    }
                    _ => spell(symbol),
                });
                symbols.add(own.chain(["Symbol::Return".to_string()]));
            }
            let choice = &choices.rules[id];
            let mut own = self.edges(id, first, &choice.edges, &mut edges, &mut sets);
            let mut listed = TokenSet::default();
            let mut blocked = analysis.blocked(id).cloned().unwrap_or_default();
            let mut starting = analysis.first[id].clone();
            for (tokens, pick) in &choice.edges {
                listed.add(tokens);
                if matches!(*pick, Pick::Take(index) if rule.productions[index].is_refused) {
                    blocked.add(tokens);
                    starting = starting.without(tokens);
                }
            }
            let unlisted = blocked.without(&listed);
            if !unlisted.is_empty() {
                own.push(format!("Edge({}, Pick::Refuse)", sets.add(&unlisted)));
                listed.add(&blocked);
            }
            let [listed, starting, blocked] = [listed, starting, blocked].map(|set| sets.add(&set));
            let own = edges.add(own);
            let cheapest = first + choice.empty.unwrap_or(tables.shortest.0[id].production);
            let (nullable, optional, helper) =
                (analysis.nullable[id], optional[id], rule.is_helper());
            let is_conditional = analysis.blocked(id).is_some();
            let needs_guard = self.source.is_contextual() || choice.breaks_ties;
            let holds_operators = hints.operator_rules.contains(&id);
            let written = self.source.rules[grammar.declaration(id)].attributes.label.as_deref();
            let label = if helper { 0 } else { labels.add(written) };
            rules.push(format!(
                "Rule {{
                    edges: {own},
                    listed: {listed},
                    first: {starting},
                    blocked: {blocked},
                    is_conditional: {is_conditional},
                    cheapest: {cheapest},
                    nullable: {nullable},
                    optional: {optional},
                    needs_guard: {needs_guard},
                    helper: {helper},
                    label: {label},
                    holds_operators: {holds_operators}
                }}"
            ));
        }
        let extra = tables.positions.extra.iter();
        symbols.add(extra.map(|symbol| symbol.map_or("Symbol::Return".to_string(), spell)));
        let [rules, labels] = [rules, labels.0].map(data::slice);
        let (productions, states) = (data::slice(starts), data::slice(&tables.fused.positions));
        let (symbols, edges, sets) = (symbols.finish(), edges.finish(), sets.finish());
        let textbook = data::expression(&format!(
            "Textbook {{
                tokens: {tokens},
                rules: {rules},
                productions: {productions},
                symbols: {symbols},
                edges: {edges},
                sets: {sets},
                labels: {labels},
                states: {states},
                twins: {twins:?}
            }}",
            twins = catalog.twins
        ));
        quote!(static __TEXTBOOK: __foresee::Textbook = #textbook;)
    }

    pub(super) fn walk_tables(&self, tables: &Tables) -> TokenStream {
        let (catalog, grammar) = (&self.analysed.catalog, &self.analysed.running);
        let (mut operands, mut sets) = (Pool::default(), SetPool::default());
        let reductions = data::slice(catalog.reductions.iter().map(|reduction| {
            let read = reduction.operands.iter().enumerate().filter(|(_, ty)| ty.is_some());
            let slots = reduction.operands.len();
            let reads = operands.add(read.map(|(index, _)| index.to_string()));
            let node = data::option(reduction.node.map(|rule| rule.0));
            let (effect, stack) = (effect(reduction), self.stack_of(reduction.result));
            format!(
                "Reduction {{
                    slots: {slots},
                    reads: {reads},
                    node: {node},
                    effect: Effect::{effect},
                    stack: {stack}
                }}"
            )
        }));
        let rules = data::slice(grammar.rules.entries().map(|(id, rule)| {
            let follow = sets.add(&self.analysed.sets.follow[id]);
            let (written, inherits, variant) =
                (rule.owner.0, rule.inherits, grammar.declaration(id));
            let recovers = matches!(rule.kind, RuleKind::Written(_))
                && self.source.rules[variant].attributes.recover.is_some();
            let stack = self.stack_of(rule.ty);
            format!(
                "WalkRule {{
                    follow: {follow},
                    written: {written},
                    inherits: {inherits},
                    variant: {variant},
                    recovers: {recovers},
                    stack: {stack}
                }}"
            )
        }));
        let mut leads = Vec::new();
        for (&dot, &lead) in tables.plan.leads.iter() {
            let at = tables.positions.of(dot);
            leads.push(format!("({at}, {})", sets.add(&tables.plan.lead_tokens[lead])));
        }
        let (leads, operands, sets) = (data::slice(leads), operands.finish(), sets.finish());
        let indent = catalog.layout_token(LayoutRole::Indent).unwrap_or(INVALID).0;
        let indent = data::option(catalog.layout_token(LayoutRole::Newline).map(|_| indent));
        let unread = data::slice(self.unread(tables));
        let walk_tables = data::expression(&format!(
            "WalkTables {{
                reductions: {reductions},
                rules: {rules},
                operands: {operands},
                sets: {sets},
                indent: {indent},
                unread: {unread},
                leads: {leads}
            }}"
        ));
        quote!(static __WALK_TABLES: __foresee::WalkTables = #walk_tables;)
    }

    /// The positions of the calls and reductions whose value the driver drops. Only a failed action
    /// makes them matter.
    fn unread(&self, tables: &Tables) -> Vec<usize> {
        let (catalog, grammar) = (&self.analysed.catalog, &self.analysed.running);
        if !catalog.can_fail() {
            return Vec::new();
        }
        let is_dropped = |step: Instruction| match step {
            Instruction::Call(rule, slot) => {
                grammar.rules[rule].ty.is_some() && slot.value.is_none()
            }
            Instruction::Reduce(placed) => {
                let placed = &tables.plan.placed[placed];
                catalog.reductions[placed.reduction].result.is_some()
                    && placed.result.value.is_none()
            }
            _ => false,
        };
        let mut unread = Vec::new();
        for (rule, plan) in tables.plan.rules.entries() {
            for (production, steps) in plan.productions.iter().enumerate() {
                for index in (0..steps.len()).filter(|&index| is_dropped(steps[index])) {
                    unread.push(tables.positions.of(Dot { rule, production, index }));
                }
            }
        }
        unread
    }

    /// The number of the stack for a type's values. An open list lies on the stack of its elements.
    fn stack_of(&self, ty: Option<TypeId>) -> String {
        data::option(ty.map(|ty| self.analysed.catalog.types.element(ty).unwrap_or(ty).0))
    }

    /// The text of each edge of a choice. `first` is the number of the rule's first production.
    fn edges(
        &self,
        rule: RuleId,
        first: usize,
        own: &Edges,
        edges: &mut Pool,
        sets: &mut SetPool,
    ) -> Vec<String> {
        let mut spelt = Vec::new();
        for (tokens, pick) in own {
            let pick = match *pick {
                Pick::Take(index)
                    if self.analysed.running.rules[rule].productions[index].is_refused =>
                {
                    "Refuse".to_string()
                }
                Pick::Take(index) => format!("Take({})", first + index),
                Pick::Peek(peek) => {
                    let peek = &self.analysed.choices.peeks[peek];
                    let later = self.edges(rule, first, &peek.edges, edges, sets);
                    let variant = if peek.is_search() { "Search" } else { "Peek" };
                    format!("{variant}({})", edges.add(later))
                }
            };
            spelt.push(format!("Edge({}, Pick::{pick})", sets.add(tokens)));
        }
        spelt
    }
}

pub(super) fn without_rules(tokens: &str, sets: &str, labels: &str, twins: Twins) -> String {
    format!(
        "Textbook {{
            tokens: {tokens}, rules: &[], productions: &[], symbols: &[], edges: &[],
            sets: {sets}, labels: {labels}, states: &[], twins: {twins:?}
        }}"
    )
}

fn spell(symbol: Symbol) -> String {
    match symbol {
        Symbol::Token(token) => format!("Symbol::Match({})", token.0),
        Symbol::Rule(rule) => format!("Symbol::Call({})", rule.0),
        Symbol::Reduce { id, over } => format!("Symbol::Reduce({}, {over})", id.0),
    }
}

fn effect(reduction: &Reduction) -> &'static str {
    match (reduction.only_gathers(), reduction.result) {
        (true, None) => "Nothing",
        (true, Some(_)) => "Gather",
        _ if reduction.is_fallible() => "Try",
        _ => "Run",
    }
}
