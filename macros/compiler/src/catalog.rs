//! The tokens, types, reductions and sites that productions refer to by index. Only `resolve` changes them.

use std::rc::Rc;

use proc_macro2::TokenStream;

use crate::diagnostic::Place;
use crate::format::Twins;
use crate::ids::RuleId;
pub(crate) use crate::ids::{ReductionId, SiteId, TypeId};
use crate::shape::Shape;
use crate::syntax::ast::{Action, Binding, LayoutRole, Precedence};
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::IdVec;
use crate::util::map::Map;

#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) tokens: IdVec<TokenId, Token>,
    pub(crate) twins: Twins,
    pub(crate) types: Types,
    pub(crate) reductions: IdVec<ReductionId, Reduction>,
    pub(crate) sites: IdVec<SiteId, Site>,
    /// In a typed grammar, one for each alternative of each written rule.
    pub(crate) shapes: Vec<Shape>,
}

pub(crate) struct Token {
    /// Its declared name, or its literal in double quotes.
    pub(crate) name: String,
    pub(crate) literal: Option<String>,
    /// The index of its declaration.
    pub(crate) declaration: Option<usize>,
    /// The tokens that match where a rule has this one: itself, its soft keywords, and their twins.
    pub(crate) accepts: TokenSet,
    /// The keywords whose text is never read as this token.
    pub(crate) reserved: TokenSet,
    /// Under `#![ignore_case]`, the other ways in which its literal is written.
    pub(crate) spellings: Vec<String>,
    pub(crate) layout_role: Option<LayoutRole>,
    pub(crate) is_no_skip: bool,
    /// The type of its value. None for an `extern` token that has no value.
    pub(crate) ty: Option<TypeId>,
    /// Whether `resolve` made it up, as an alternative for a rule that could never finish.
    pub(crate) is_placeholder: bool,
    /// Its declaration, or its first use.
    pub(crate) place: Place,
}

/// A place in the rules as written, for messages.
pub(crate) struct Site {
    /// The index of the rule's declaration.
    pub(crate) declaration: usize,
    pub(crate) alternative: usize,
    /// The EBNF form, or alternative of a group, inside that alternative.
    pub(crate) part: Option<(Rc<str>, Place)>,
    pub(crate) precedence: Option<Precedence>,
}

pub(crate) struct Reduction {
    /// For each slot that it consumes, the type of the value that it reads there.
    pub(crate) operands: Vec<Option<TypeId>>,
    pub(crate) result: Option<TypeId>,
    /// The written rule whose alternative ends here, and makes a tree node. None inside a form.
    pub(crate) node: Option<RuleId>,
    pub(crate) kind: ReductionKind,
    pub(crate) place: Place,
}

pub(crate) enum ReductionKind {
    /// Yields the one value that it reads, or a tuple of all.
    Tuple,
    /// Runs the user's code. Each binding comes with the index of its slot, and `span` is the `@name`.
    Action {
        action: Action,
        bindings: Vec<(usize, Binding)>,
        span: Option<proc_macro2::Ident>,
        declaration: usize,
    },
    /// `Some` and `None` are the two results of an option.
    Some,
    None,
    /// Pairs a value with its span.
    Spanned,
    /// Yields an empty [`Type::OpenList`].
    NewList,
    /// Consumes an open list and an element, and yields the longer list.
    Append,
    /// Turns an open list into a `Vec`.
    CloseList,
}

#[derive(Clone)]
pub(crate) enum Type {
    /// `&'input str`
    Text,
    Span,
    /// As written, with the types that the rule's parameters stand for.
    Written(TokenStream, Vec<(String, TypeId)>),
    Tuple(Vec<TypeId>),
    Option(TypeId),
    Vec(TypeId),
    /// A `Vec` that is still being filled.
    OpenList(TypeId),
}

/// The types of values. A macro cannot resolve types, so two are the same if they are spelt the same.
#[derive(Default)]
pub(crate) struct Types {
    pub(crate) all: IdVec<TypeId, Type>,
    /// Each type as Rust text without spaces, which lets a written type equal a derived one.
    keys: IdVec<TypeId, String>,
    ids: Map<String, TypeId>,
}

impl Types {
    pub(crate) fn intern(&mut self, ty: Type) -> TypeId {
        let key = match &ty {
            Type::Text => "& 'input str".to_string(),
            Type::Span => "{span}".to_string(),
            Type::Written(tokens, arguments) => {
                match arguments.iter().find(|(name, _)| *name == tokens.to_string()) {
                    Some(&(_, argument)) => return argument,
                    None if arguments.is_empty() => tokens.to_string(),
                    None => format!("{tokens}{arguments:?}"),
                }
            }
            Type::Tuple(items) => format!(
                "({})",
                items.iter().map(|&item| self.keys[item].as_str()).into_vec().join(",")
            ),
            // The user's own `Option` and `Vec` may be other types, so these get other keys.
            Type::Option(item) => format!("{{option {}}}", item.0),
            Type::Vec(item) => format!("{{vec {}}}", item.0),
            Type::OpenList(item) => format!("{{list {}}}", item.0),
        };
        let key = squeeze(&key);
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        // A tuple's key holds its items' keys, which could double in length with each nesting.
        self.keys.add(if key.len() > 200 {
            format!("{{type {}}}", self.all.len())
        } else {
            key.clone()
        });
        self.ids.insert(key, TypeId(self.all.len()));
        self.all.add(ty)
    }

    pub(crate) fn unit(&mut self) -> TypeId {
        self.intern(Type::Tuple(Vec::new()))
    }

    pub(crate) fn is_unit(&self, ty: TypeId) -> bool {
        self.keys[ty] == "()"
    }

    /// The type of an open list's elements.
    pub(crate) fn element(&self, ty: TypeId) -> Option<TypeId> {
        if let Type::OpenList(element) = self.all[ty] { Some(element) } else { None }
    }
}

/// Removes all spaces but those between two words.
fn squeeze(text: &str) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut squeezed = String::new();
    for part in text.split_whitespace() {
        if squeezed.ends_with(is_word) && part.starts_with(is_word) {
            squeezed.push(' ');
        }
        squeezed.push_str(part);
    }
    squeezed
}

impl Reduction {
    pub(crate) fn is_action(&self) -> bool {
        matches!(self.kind, ReductionKind::Action { .. })
    }

    pub(crate) fn is_fallible(&self) -> bool {
        matches!(&self.kind, ReductionKind::Action { action, .. } if action.is_fallible)
    }

    /// A fallible action needs its span too, for its error.
    pub(crate) fn needs_span(&self) -> bool {
        self.is_fallible() || self.shows_span()
    }

    /// Whether the user's code is given its span.
    pub(crate) fn shows_span(&self) -> bool {
        matches!(self.kind, ReductionKind::Spanned | ReductionKind::Action { span: Some(_), .. })
    }

    /// Whether it needs no code, since the values that it reads are already its result as they lie on their
    /// stack.
    pub(crate) fn only_gathers(&self) -> bool {
        let mut read = self.operands.iter().flatten();
        match self.kind {
            ReductionKind::Tuple => read.next().copied() == self.result && read.next().is_none(),
            ReductionKind::NewList | ReductionKind::Append => true,
            _ => false,
        }
    }
}

impl Catalog {
    pub(crate) fn can_fail(&self) -> bool {
        self.reductions.iter().any(Reduction::is_fallible)
    }

    pub(crate) fn layout_token(&self, role: LayoutRole) -> Option<TokenId> {
        self.tokens.ids().find(|&token| self.tokens[token].layout_role == Some(role))
    }

    pub(crate) fn no_skip(&self) -> TokenSet {
        self.tokens.ids().filter(|&token| self.tokens[token].is_no_skip).collect()
    }

    /// The tokens that are not twins.
    pub(crate) fn plain_tokens(&self) -> &[Token] {
        if self.twins.exist() {
            self.tokens.split_at(self.twins.count.into()).0
        } else {
            &self.tokens
        }
    }

    /// The token that `token` is a twin of, or else `token` itself.
    pub(crate) fn plain(&self, token: TokenId) -> TokenId {
        TokenId(self.twins.plain(token.0 as u16).into())
    }

    /// The plain tokens that are in a set, or that have a twin in it.
    pub(crate) fn without_twins(&self, tokens: &TokenSet) -> TokenSet {
        if self.twins.exist() {
            tokens.tokens().into_iter().map(|token| self.plain(token)).collect()
        } else {
            tokens.clone()
        }
    }

    /// The plain token and all its twins, given any one of them.
    pub(crate) fn with_twins(&self, token: TokenId) -> TokenSet {
        self.twins.of(self.plain(token).0 as u16).map(|twin| TokenId(twin.into())).collect()
    }

    /// The tokens as messages show them. A name is qualified if the set has only some of the token and its
    /// twins.
    pub(crate) fn names(&self, tokens: &TokenSet) -> Vec<String> {
        let name = |token: TokenId| {
            let holds = |twin: u16| tokens.contains(TokenId(twin.into()));
            self.tokens[token].name.clone() + self.twins.qualifier(token.0 as u16, &holds)
        };
        self.without_twins(tokens).shown().into_iter().map(name).into_vec()
    }
}
