//! A grammar as it was written. Names are not resolved yet.

use std::rc::Rc;

use proc_macro2::{Group, Ident, Literal, Span, TokenStream, TokenTree};

use crate::diagnostic::Place;
use crate::util::index::id;
use crate::util::lean::Lean;
use crate::util::tokens;

id! {
    /// One written attribute, so that the passes can say which had an effect.
    MarkId
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) id: MarkId,
    pub(crate) place: Place,
}

#[derive(Clone, Default)]
pub(crate) struct Source {
    /// None if it is missing or unreadable.
    pub(crate) header: Option<Header>,
    /// The inner attributes, and those of the header.
    pub(crate) options: Attributes,
    pub(crate) external: Option<TokenStream>,
    pub(crate) tokens: Vec<TokenDecl>,
    pub(crate) softs: Vec<WordsDecl>,
    pub(crate) reserved: Vec<WordsDecl>,
    pub(crate) fragments: Vec<FragmentDecl>,
    /// The literals of `layout … joined by`.
    pub(crate) joiners: Option<Vec<(String, Span)>>,
    /// Shared, because checking a cure copies the grammar to change one rule.
    pub(crate) rules: Vec<Rc<RuleDecl>>,
    /// Whether `ε` or `λ` occurs.
    pub(crate) has_greek: bool,
    /// Whether a macro call or an import was meant to declare more. That has been reported.
    pub(crate) is_partial: bool,
    /// For an editor: every word of every name in a rule, even in one that has a slip.
    pub(crate) mentions: Vec<Name>,
    /// For an editor: the raw strings outside the rules.
    pub(crate) regexes: Vec<Literal>,
    /// Whether it is read for an editor. A rule with a slip then keeps what can be read of it.
    pub(crate) is_for_editor: bool,
}

#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) visibility: TokenStream,
    pub(crate) name: Ident,
    pub(crate) lifetimes: Vec<Ident>,
    pub(crate) type_parameters: Vec<Ident>,
    /// The predicates of a `where` clause.
    pub(crate) bounds: Vec<TokenStream>,
    pub(crate) context: Option<(Ident, TokenStream)>,
}

/// Every attribute that there is. The parser only lets through those that suit the place.
#[derive(Clone, Default)]
pub(crate) struct Attributes {
    /// The values of `#[doc = …]`.
    pub(crate) docs: Vec<TokenStream>,
    /// Those of the form `#[doc(…)]`, whole.
    pub(crate) doc_options: TokenStream,
    /// Rust's own lint attributes, for the code of actions.
    pub(crate) lints: TokenStream,
    pub(crate) allowed: Vec<Warning>,
    pub(crate) crate_path: Option<TokenStream>,
    pub(crate) contextual: Option<Mark>,
    pub(crate) info_only: Option<Mark>,
    pub(crate) ignore_case: Option<Mark>,
    pub(crate) keep_whitespace: Option<Mark>,
    pub(crate) recursive_descent: bool,
    pub(crate) left_recursive: Option<Mark>,
    pub(crate) left_factor: Option<Mark>,
    pub(crate) greedy: Option<Mark>,
    pub(crate) lookahead: Option<(usize, Mark)>,
    pub(crate) priority: Option<(i64, Mark)>,
    pub(crate) no_skip: Option<Mark>,
    pub(crate) precedence: Option<Precedence>,
    pub(crate) label: Option<String>,
    pub(crate) recover: Option<Group>,
    /// The name of the module of views.
    pub(crate) typed: Option<Ident>,
    pub(crate) node: Option<Ident>,
    pub(crate) part_of: Option<Name>,
    pub(crate) inline: Option<Mark>,
}

/// A kind of warning that `#[allow(…)]` can silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Warning {
    Unused,
    Ambiguous,
    RegexLike,
    NoEffect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub(crate) fixity: Fixity,
    pub(crate) level: i64,
    pub(crate) mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Left,
    Right,
    NonAssoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// What `<two-words>` and `two_words` have in common.
    pub(crate) key: String,
    pub(crate) shown: String,
    pub(crate) place: Place,
    /// The span of its first word.
    pub(crate) word: Span,
}

#[derive(Clone)]
pub(crate) struct TokenDecl {
    pub(crate) attributes: Attributes,
    pub(crate) subject: Subject,
    /// None if it had a syntax error.
    pub(crate) definition: Option<Definition>,
    pub(crate) place: Place,
}

#[derive(Clone)]
pub(crate) enum Subject {
    Named(Name),
    /// `token "+" = Tok::Plus;`
    Literal(String),
    /// Its name, if it has one, is only for trees.
    Skip(Option<Name>),
}

#[derive(Clone)]
pub(crate) enum Definition {
    Text { text: String, is_regex: bool, span: Span, scanner: Option<TokenStream> },
    External { pattern: TokenStream, guard: TokenStream, value: Option<(TokenStream, Group)> },
    Layout(LayoutRole),
}

/// The tokens of a `layout` declaration, in its order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LayoutRole {
    Newline,
    Indent,
    Dedent,
}

/// `soft "a", "b" as NAME;` or `reserved "a", "b" from NAME;`
#[derive(Clone)]
pub(crate) struct WordsDecl {
    pub(crate) words: Vec<(String, Span)>,
    pub(crate) name: Name,
}

#[derive(Clone)]
pub(crate) struct FragmentDecl {
    pub(crate) attributes: Attributes,
    pub(crate) name: Name,
    /// A plain string has been escaped.
    pub(crate) regex: String,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) struct RuleDecl {
    pub(crate) attributes: Attributes,
    pub(crate) is_public: bool,
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    pub(crate) ty: Option<TokenStream>,
    /// Empty if the rule had a syntax error.
    pub(crate) alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub(crate) struct Alternative {
    pub(crate) precedence: Option<Precedence>,
    /// From `#[node(Name)]`.
    pub(crate) node: Option<Ident>,
    pub(crate) items: Vec<Item>,
    /// The `$` at its end.
    pub(crate) end_of_input: Option<Span>,
    pub(crate) span_binding: Option<Ident>,
    pub(crate) action: Option<Action>,
    /// Without the action.
    pub(crate) place: Place,
}

#[derive(Clone)]
pub(crate) struct Action {
    pub(crate) body: Group,
    pub(crate) is_fallible: bool,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub(crate) binding: Option<Binding>,
    /// In a typed grammar, the names before it inside a group. Unlike bindings, they change no value.
    pub(crate) labels: Vec<Ident>,
    pub(crate) greedy: Option<Mark>,
    pub(crate) kind: ItemKind,
    pub(crate) place: Place,
}

#[derive(Clone)]
pub(crate) struct Binding {
    /// A name, perhaps after `mut`, or `_`, or a tuple of such.
    pub(crate) pattern: TokenStream,
    pub(crate) names: Vec<Ident>,
}

#[derive(Clone)]
pub(crate) enum ItemKind {
    Literal(String),
    Name(Name),
    /// A rule with parameters, or a built-in.
    Call(Name, Vec<Item>),
    /// `[ x ]` and `{ x }` are an option and a repetition around a group that keeps the brackets.
    Group(Brackets, Vec<Alternative>),
    Optional(Box<Item>),
    /// `&x` or `!x`. In `x`, the end of input is the name `$`.
    Condition {
        is_negated: bool,
        item: Box<Item>,
    },
    Repeat {
        item: Box<Item>,
        at_least_one: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Brackets {
    Round,
    Square,
    Curly,
}

/// As a number of tokens to look at: `*`.
pub(crate) const UNBOUNDED: usize = usize::MAX;

pub(crate) const BUILT_INS: [&str; 5] =
    ["separated", "separated1", "trailing", "trailing1", "spanned"];

/// The names that only a condition can use, unless the grammar has a rule or token of that name.
pub(crate) const CONDITION_WORDS: [&str; 3] = ["line_break", "touching", "$"];

impl Source {
    /// Whether a warning is silenced for the whole grammar or by `attributes`.
    pub(crate) fn allows(&self, attributes: &Attributes, warning: Warning) -> bool {
        self.options.allowed.contains(&warning) || attributes.allowed.contains(&warning)
    }

    pub(crate) fn is_contextual(&self) -> bool {
        self.options.contextual.is_some() && self.external.is_none()
    }

    /// The named skips, each with the index of its declaration.
    pub(crate) fn trivia(&self) -> Vec<(usize, &Name)> {
        let mut named = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            if let Subject::Skip(Some(name)) = &token.subject {
                named.push((index, name));
            }
        }
        named
    }

    /// Whether `left_factor` applies to the rule with this index.
    pub(crate) fn factors(&self, rule: usize) -> bool {
        self.rules[rule].attributes.left_factor.or(self.options.left_factor).is_some()
    }

    /// Whether a call of an entry point says what a type parameter is.
    pub(crate) fn fixes(&self, entry: &RuleDecl, parameter: &Ident) -> bool {
        let context =
            self.header.iter().flat_map(|header| &header.context).map(|context| &context.1);
        context.chain(&self.external).chain(&entry.ty).any(|ty| tokens::mentions(ty, parameter))
    }

    /// The indices of the entry points: the `pub` rules, or else the first rule.
    pub(crate) fn entries(&self) -> Vec<usize> {
        let plain =
            || (0..self.rules.len()).filter(|&index| self.rules[index].parameters.is_empty());
        let public: Vec<usize> = plain().filter(|&index| self.rules[index].is_public).into_vec();
        if public.is_empty() { plain().take(1).into_vec() } else { public }
    }
}

impl Fixity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::NonAssoc => "nonassoc",
            Self::Prefix => "prefix",
            Self::Postfix => "postfix",
        }
    }
}

impl TokenDecl {
    pub(crate) fn layout_role(&self) -> Option<LayoutRole> {
        if let Some(Definition::Layout(role)) = self.definition { Some(role) } else { None }
    }
}

impl RuleDecl {
    /// Visits every item at any depth, each before those inside it.
    pub(crate) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Item)) {
        for item in self.alternatives.iter().flat_map(|alternative| &alternative.items) {
            item.visit(visit);
        }
    }
}

impl Alternative {
    pub(crate) fn of(item: Item) -> Self {
        let (place, items) = (item.place, vec![item]);
        Self {
            precedence: None,
            node: None,
            items,
            end_of_input: None,
            span_binding: None,
            action: None,
            place,
        }
    }
}

impl Binding {
    /// Its name, unless it is `_` or a tuple.
    pub(crate) fn label(&self) -> Option<&Ident> {
        let is_tuple =
            self.pattern.clone().into_iter().any(|token| matches!(token, TokenTree::Group(_)));
        if is_tuple { None } else { self.names.first() }
    }
}

impl Item {
    /// Whether it is bound to `_`, or to a tuple of nothing else.
    pub(crate) fn is_dropped(&self) -> bool {
        self.binding.as_ref().is_some_and(|binding| binding.names.is_empty())
    }

    pub(crate) fn is_condition(&self) -> bool {
        matches!(self.kind, ItemKind::Condition { .. })
    }

    pub(crate) fn new(kind: ItemKind, place: Place) -> Self {
        Self { binding: None, labels: Vec::new(), greedy: None, kind, place }
    }

    pub(crate) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ItemKind::Literal(_) | ItemKind::Name(_) => {}
            ItemKind::Call(_, items) => items.iter().for_each(|item| item.visit(visit)),
            ItemKind::Group(_, alternatives) => {
                for item in alternatives.iter().flat_map(|alternative| &alternative.items) {
                    item.visit(visit);
                }
            }
            ItemKind::Optional(item)
            | ItemKind::Repeat { item, .. }
            | ItemKind::Condition { item, .. } => item.visit(visit),
        }
    }

    /// Changes every item at any depth, each after those inside it.
    pub(crate) fn edit(&mut self, edit: &mut dyn FnMut(&mut Self)) {
        match &mut self.kind {
            ItemKind::Literal(_) | ItemKind::Name(_) => {}
            ItemKind::Call(_, items) => items.iter_mut().for_each(|item| item.edit(edit)),
            ItemKind::Group(_, alternatives) => {
                for item in alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
                    item.edit(edit);
                }
            }
            ItemKind::Optional(item)
            | ItemKind::Repeat { item, .. }
            | ItemKind::Condition { item, .. } => item.edit(edit),
        }
        edit(self);
    }
}
