//! Turning rules and their alternatives into productions.

use std::collections::VecDeque;
use std::rc::Rc;

use super::tokens::{TokenTable, add_token};
use crate::catalog::{Catalog, Reduction, ReductionId, ReductionKind, Site, SiteId, Type, TypeId};
use crate::diagnostic::{Diagnostic, Place, Report};
use crate::grammar::{Grammar, Greedy, GreedyOrder, Production, Rule, RuleId, RuleKind, Symbol};
use crate::limits;
use crate::syntax::ast::{Alternative, CONDITION_WORDS, Item, ItemKind, Source};
use crate::util::collect::{IntoVec, PushAll};
use crate::util::map::Map;

pub(super) struct Lowerer<'a> {
    pub(super) source: &'a Source,
    pub(super) tokens: &'a TokenTable,
    pub(super) catalog: &'a mut Catalog,
    pub(super) report: &'a mut Report,
    pub(super) grammar: Grammar,
    /// For each rule's name, the index of its first declaration.
    pub(super) declarations: Map<&'a str, usize>,
    /// The rule for each name, and for each use of a rule with parameters.
    pub(super) rules: Map<String, RuleId>,
    pub(super) instances: Map<RuleId, Instance>,
    /// The written rules that are declared, but have no productions yet.
    pub(super) todo: VecDeque<RuleId>,
    /// Set once expansion has hit a limit, which is reported only once.
    pub(super) overflowed: bool,
    /// The rule and the alternative that are being lowered.
    pub(super) owner: RuleId,
    pub(super) alternative: usize,
    /// The `#[greedy]` attributes of the items around the one that is being lowered.
    pub(super) outer_greedy: Vec<Greedy>,
}

/// One use of a rule with parameters.
pub(super) struct Instance {
    pub(super) arguments: Vec<Item>,
    /// The rule in which this use was found.
    pub(super) parent: RuleId,
}

pub(super) fn lower(
    source: &Source,
    tokens: &TokenTable,
    catalog: &mut Catalog,
    report: &mut Report,
) -> Grammar {
    let mut lowerer = Lowerer {
        source,
        tokens,
        catalog,
        report,
        grammar: Grammar::default(),
        declarations: Map::default(),
        rules: Map::default(),
        instances: Map::default(),
        todo: VecDeque::new(),
        overflowed: false,
        owner: RuleId(0),
        alternative: 0,
        outer_greedy: Vec::new(),
    };
    let entries = source.entries();
    for (index, declaration) in source.rules.iter().enumerate() {
        let key = declaration.name.key.as_str();
        if *lowerer.declarations.get_or(key, |_| index) == index
            && declaration.parameters.is_empty()
        {
            let rule = lowerer.declare(index, declaration.name.shown.as_str().into(), Vec::new());
            lowerer.rules.insert(key.to_string(), rule);
            if entries.binary_search(&index).is_ok() {
                lowerer.grammar.entries.push(rule);
            }
        }
    }
    while let Some(rule) = lowerer.todo.pop_front() {
        lowerer.define(rule);
    }
    lowerer.grammar
}

impl Lowerer<'_> {
    /// Adds a written rule, to be defined later. `arguments` has the types of the parameters in the rule's
    /// type.
    pub(super) fn declare(
        &mut self,
        index: usize,
        text: Rc<str>,
        arguments: Vec<(String, TypeId)>,
    ) -> RuleId {
        let declaration = &self.source.rules[index];
        let attributes = &declaration.attributes;
        let rule = Rule {
            text,
            kind: RuleKind::Written(index),
            owner: RuleId(self.grammar.rules.len()),
            productions: Vec::new(),
            inherits: 0,
            ty: declaration
                .ty
                .clone()
                .map(|tokens| self.catalog.types.intern(Type::Written(tokens, arguments))),
            greedy: attributes
                .greedy
                .iter()
                .map(|mark| Greedy { mark: mark.id, turn: GreedyOrder::Rule })
                .into_vec(),
            outer_greedy: Vec::new(),
            lookahead: attributes.lookahead.map(|(tokens, mark)| (tokens, mark.id)),
        };
        self.todo.push_back(rule.owner);
        self.grammar.rules.add(rule)
    }

    fn define(&mut self, rule: RuleId) {
        self.owner = rule;
        let source = self.source;
        let declaration = &source.rules[self.grammar.declaration(rule)];
        if self.grammar.rules.len() > limits::EXPANDED_RULES {
            let excess =
                format!("this grammar expands to more than {} rules", limits::EXPANDED_RULES);
            self.overflow(Diagnostic::over_limit(declaration.name.place, excess));
        }
        if declaration.alternatives.is_empty() || self.overflowed {
            let unknown = self.unknown(&declaration.name.shown, declaration.name.place);
            self.grammar.rules[rule].productions.push(Production::new(vec![unknown], Vec::new()));
            return;
        }
        for (index, alternative) in declaration.alternatives.iter().enumerate() {
            self.alternative = index;
            let production = match self.substituted(rule, alternative) {
                Some((alternative, forced)) => self.written_alternative(&alternative, &forced),
                None => self.written_alternative(alternative, &[]),
            };
            self.grammar.rules[rule].productions.push(production);
        }
    }

    /// `forced` holds the positions of literals that yield their text although they are not bound.
    fn written_alternative(&mut self, alternative: &Alternative, forced: &[usize]) -> Production {
        let result = self.grammar.rules[self.owner].ty;
        let items = &alternative.items;
        let (operands, kind) = match &alternative.action {
            Some(action) => {
                let bound = items
                    .iter()
                    .enumerate()
                    .filter_map(|(index, item)| Some((index, item.binding.clone()?)));
                let kind = ReductionKind::Action {
                    action: action.clone(),
                    bindings: bound.filter(|(_, binding)| !binding.names.is_empty()).into_vec(),
                    span: alternative.span_binding.clone(),
                    declaration: self.grammar.declaration(self.owner),
                };
                let is_read = |item: &Item| item.binding.is_some() && !item.is_dropped();
                (items.iter().map(|item| self.read_type(item, is_read(item))).into_vec(), kind)
            }
            None if result.is_none_or(|ty| self.catalog.types.is_unit(ty)) => {
                (vec![None; items.len()], ReductionKind::Tuple)
            }
            None => (self.sequence_types(items, forced), ReductionKind::Tuple),
        };
        let site = self.site(None);
        self.catalog.sites[site].precedence = alternative.precedence;
        let reduction =
            Reduction { operands, result, node: Some(self.owner), kind, place: alternative.place };
        let production = self.sequence(items, reduction, site);
        if self.source.options.typed.is_some() {
            self.add_shape(alternative, ReductionId(self.catalog.reductions.len() - 1));
        }
        production
    }

    /// The items' symbols, and then the reduction.
    pub(super) fn sequence(
        &mut self,
        items: &[Item],
        reduction: Reduction,
        site: SiteId,
    ) -> Production {
        debug_assert_eq!(items.len(), reduction.operands.len());
        let mut symbols: Vec<Symbol> = items
            .iter()
            .zip(&reduction.operands)
            .map(|(item, read)| self.item(item, read.is_some()))
            .into_vec();
        symbols.push(self.reduce(reduction));
        Production::new(symbols, vec![site])
    }

    pub(super) fn reduce(&mut self, reduction: Reduction) -> Symbol {
        Symbol::Reduce { id: self.catalog.reductions.add(reduction), over: 0 }
    }

    /// The symbol for an item. A form only collects its value if that `is_read`.
    pub(super) fn item(&mut self, item: &Item, is_read: bool) -> Symbol {
        let known = if let ItemKind::Condition { is_negated, item: operand } = &item.kind {
            Some(Symbol::Rule(self.condition(item, *is_negated, operand)))
        } else if self.is_form(item) {
            let outer = self.outer_greedy.len();
            self.outer_greedy.push_all(
                item.greedy.map(|mark| Greedy { mark: mark.id, turn: GreedyOrder::Last }),
            );
            let form = self.form(item, is_read);
            self.outer_greedy.truncate(outer);
            form.map(Symbol::Rule)
        } else {
            self.symbol(item)
        };
        if let (None, ItemKind::Name(name)) = (known, &item.kind)
            && CONDITION_WORDS.contains(&name.key.as_str())
        {
            let message = format!("`{item}` is no token, so it can only stand in a condition");
            let help = format!("write `&{item}` or `!{item}`");
            self.report.add(Diagnostic::error(item.place, message).help(help));
        }
        known.unwrap_or_else(|| self.unknown(&item.to_string(), item.place))
    }

    fn is_form(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Literal(_) | ItemKind::Name(_) => false,
            ItemKind::Call(name, _) => !self.declarations.contains_key(name.key.as_str()),
            _ => true,
        }
    }

    /// The token or written rule that an item names. None for a form, and after an error.
    pub(super) fn symbol(&mut self, item: &Item) -> Option<Symbol> {
        match &item.kind {
            ItemKind::Literal(text) => self.tokens.literal(text).map(Symbol::Token),
            ItemKind::Name(name) => match self.tokens.by_name.get(&name.key) {
                Some(&token) => Some(Symbol::Token(token)),
                None => self.rules.get(&name.key).map(|&rule| Symbol::Rule(rule)),
            },
            _ => self.instance(item).map(Symbol::Rule),
        }
    }

    pub(super) fn site(&mut self, part: Option<(Rc<str>, Place)>) -> SiteId {
        let declaration = self.grammar.declaration(self.owner);
        self.catalog.sites.add(Site {
            declaration,
            alternative: self.alternative,
            part,
            precedence: None,
        })
    }

    pub(super) fn overflow(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.overflowed, true) {
            self.report.add(error);
        }
    }

    /// A fresh token in place of something that has an error. It conflicts with nothing.
    fn unknown(&mut self, name: &str, place: Place) -> Symbol {
        Symbol::Token(add_token(self.catalog, name.to_string(), place))
    }
}
