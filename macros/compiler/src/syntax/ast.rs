//! A grammar as it was written. Names are not resolved yet.

use std::rc::Rc;

use proc_macro2::{Group, Ident, Literal, Span, TokenStream, TokenTree};

use crate::diagnostic::Place;
use crate::util::collect::IntoVec;
use crate::util::index::id;
use crate::util::sort::SortedSet;
use crate::util::tokens;

id! {
    /// Numbers the written attributes, so that the passes can record which of them had an effect.
    MarkId
}

/// One occurrence of an attribute.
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
    /// The token type of `extern Type;`.
    pub(crate) external: Option<TokenStream>,
    pub(crate) tokens: Vec<TokenDecl>,
    pub(crate) softs: Vec<WordsDecl>,
    pub(crate) reserved: Vec<WordsDecl>,
    pub(crate) fragments: Vec<FragmentDecl>,
    /// The literals of `layout … joined by`.
    pub(crate) joiners: Option<Vec<(String, Span)>>,
    /// Shared, because checking a cure copies the grammar to change one rule.
    pub(crate) rules: Vec<Rc<RuleDecl>>,
    /// The names after which `( … )` holds arguments rather than a group.
    pub(crate) callable: SortedSet<String>,
    /// Whether `ε` or `λ` occurs.
    pub(crate) has_greek: bool,
    /// Whether a macro call or an import was meant to declare more. Undefined names are then not reported.
    pub(crate) is_partial: bool,
    /// For an editor: every word of every name in a rule, even if the rule has a syntax error.
    pub(crate) mentions: Vec<Name>,
    /// For an editor: the raw strings outside the rules.
    pub(crate) regexes: Vec<Literal>,
    /// Whether the expansion is for an editor. A rule with a syntax error then keeps its readable parts.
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
    /// The name and type in `grammar Name(context: Type);`.
    pub(crate) context: Option<(Ident, TokenStream)>,
}

/// A field for every attribute, named after it. Only those that suit the target are ever set.
///
/// `syntax/attributes.rs` says how to add one.
#[derive(Clone, Default)]
pub(crate) struct Attributes {
    /// The values of `#[doc = …]`.
    pub(crate) docs: Vec<TokenStream>,
    /// The attributes of the form `#[doc(…)]`, whole.
    pub(crate) doc_options: TokenStream,
    /// Rust's own lint attributes, for the code of actions.
    pub(crate) lints: TokenStream,
    /// The warnings of foresee's own that `#[allow(…)]` silences.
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
    /// A number of tokens, or [`UNBOUNDED`].
    pub(crate) lookahead: Option<(usize, Mark)>,
    pub(crate) priority: Option<(i64, Mark)>,
    pub(crate) no_skip: Option<Mark>,
    /// From `#[left(N)]`, `#[prefix(N)]` and the other fixities.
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
    /// The form in which names are compared: `two_words`, also for `<two-words>`.
    pub(crate) key: String,
    /// The name as written, for messages.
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

/// What a `token` or `skip` declaration declares.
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
    /// `r"regex"` or `"literal"`, perhaps followed by `=> scanner`.
    Text { text: String, is_regex: bool, span: Span, scanner: Option<TokenStream> },
    /// `pattern if guard => { action }`. `value` holds the token's type and that action.
    External { pattern: TokenStream, guard: TokenStream, value: Option<(TokenStream, Group)> },
    /// A name in a `layout` declaration.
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

/// `fragment NAME = r"…";`, which regexes use as `(?&NAME)`.
#[derive(Clone)]
pub(crate) struct FragmentDecl {
    pub(crate) attributes: Attributes,
    pub(crate) name: Name,
    /// If the fragment was written as a plain string, that string with regex escapes.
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
    /// The `@name` before its action.
    pub(crate) span_binding: Option<Ident>,
    pub(crate) action: Option<Action>,
    /// Without the action.
    pub(crate) place: Place,
}

#[derive(Clone)]
pub(crate) struct Action {
    pub(crate) body: Group,
    /// Whether the arrow is `=>?`.
    pub(crate) is_fallible: bool,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub(crate) binding: Option<Binding>,
    /// In a typed grammar, a `name:` inside a group is a label: it names an accessor, and binds no value.
    pub(crate) labels: Vec<Ident>,
    pub(crate) greedy: Option<Mark>,
    pub(crate) kind: ItemKind,
    pub(crate) place: Place,
}

#[derive(Clone)]
pub(crate) struct Binding {
    /// A name (perhaps after `mut`), `_`, or a tuple of such patterns.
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

/// The number of tokens that stands for the `*` of `lookahead(*)`. It is greater than any other, so `max`
/// prefers it.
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

    /// Whether `parameter` occurs in the context's type, the `extern` type or the type of `entry`, so that
    /// rustc can infer it at a call of that entry point.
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
    /// Visits every item at any depth, in pre-order.
    pub(crate) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Item)) {
        for item in self.alternatives.iter().flat_map(|alternative| &alternative.items) {
            item.visit(visit);
        }
    }
}

impl Alternative {
    pub(crate) fn of(item: Item) -> Self {
        Self {
            place: item.place,
            items: vec![item],
            precedence: None,
            node: None,
            end_of_input: None,
            span_binding: None,
            action: None,
        }
    }
}

impl Binding {
    /// The bound name, unless the pattern is `_` or a tuple.
    pub(crate) fn label(&self) -> Option<&Ident> {
        let is_tuple =
            self.pattern.clone().into_iter().any(|token| matches!(token, TokenTree::Group(_)));
        if is_tuple { None } else { self.names.first() }
    }
}

impl Item {
    /// Whether the item has a binding without any name, such as `_:` or `(_, _):`.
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

    /// Edits every item at any depth, in post-order.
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
