//! Writing the expansion.
//!
//! All but the public items lie in one `const _` block, where actions see what is in scope at the
//! macro. Items are not hygienic, so those in the block have names that start with two underscores,
//! and reach the runtime and the standard library only through `__foresee`. The main parts are:
//!
//! - `__TABLE`, the fused table, and `__TEXTBOOK`, `__WALK_TABLES` and `__INFO` for all else;
//! - `__AUTOMATON` and `__KEYWORDS`, the lexer's tables, and `__Lexer`, whose functions are the readers;
//! - `__Values`, the value stacks, and a function for each action;
//! - `Drive::repeat`, the written-out loop, or `__Parse` and `__Check`, the recursive-descent form.
//!
//! The parts that grow large are written as text, for the reason that `data` gives.

mod actions;
mod data;
mod descent;
#[cfg(feature = "diagrams")]
mod diagram;
mod docs;
mod editor;
mod external;
mod info;
mod items;
mod lexer;
mod names;
mod slots;
mod stacks;
mod steps;
mod table;
mod textbook;
mod types;
mod unrolled;
mod view_tables;
mod views;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::analysed::Analysed;
use crate::diagnostic::{Diagnostic, Place};
use crate::lexer::Lexer;
use crate::readers::Readers;
use crate::syntax::ast::{Header, Source};
use crate::tables::Tables;
use crate::util::tokens::{unlinted, unlinted_name, unlinted_names};
use crate::views::Views;
use items::Getters;
use names::Names;
use unrolled::Unrolled;

pub(crate) struct Emitter<'a> {
    source: &'a Source,
    header: &'a Header,
    analysed: &'a Analysed,
    views: Option<&'a Views<'a>>,
    /// The path of the `foresee` crate.
    runtime: TokenStream,
    names: Names,
    /// The grammar's name and visibility, where no lint looks at them.
    name: Ident,
    visibility: TokenStream,
    /// `'input`, the lifetimes that the context leaves out, and the grammar's own parameters, with a
    /// `where` clause.
    generics: TokenStream,
    bounds: TokenStream,
    /// Whether rustc optimises the expansion for speed.
    is_for_speed: bool,
}

impl<'a> Emitter<'a> {
    /// None if the grammar has no name.
    pub(crate) fn new(
        runtime: TokenStream,
        source: &'a Source,
        analysed: &'a Analysed,
        views: Option<&'a Views<'a>>,
        is_for_speed: bool,
    ) -> Option<Self> {
        let header = source.header.as_ref()?;
        let (generics, bounds) = types::generics(header, &|_| true);
        Some(Self {
            source,
            header,
            analysed,
            views,
            runtime: source.options.crate_path.clone().unwrap_or(runtime),
            names: Names::new(source, header, analysed),
            name: if source.is_for_editor {
                header.name.clone()
            } else {
                unlinted_name(&header.name)
            },
            visibility: unlinted_names(header.visibility.clone()),
            generics,
            bounds,
            is_for_speed,
        })
    }

    pub(crate) fn parser(&self, tables: &Tables, lexer: Option<&Lexer>) -> TokenStream {
        let mut readers = lexer.map(|lexer| Readers::new(lexer, self.analysed));
        let mut parts = vec![
            self.textbook(tables, lexer),
            self.walk_tables(tables),
            self.info(tables),
            self.table(&tables.fused),
            self.action_functions(),
            self.stacks(tables),
        ];
        // What the impls of `Grammar` and of `Drive` override.
        let (mut overrides, mut run) = (TokenStream::new(), TokenStream::new());
        if self.source.options.recursive_descent {
            parts.push(self.descent(tables, readers.as_mut()));
            overrides = self.descent_overrides();
        } else if self.is_for_speed {
            let Unrolled { repeat, pieces } = self.unrolled(tables, readers.as_mut());
            parts.push(pieces);
            run = repeat;
        } else if let Some(readers) = &mut readers {
            // Only for its side effect: it finds out whether some token depends on the stack.
            readers.lookaheads(&tables.fused);
        }
        if !self.analysed.catalog.can_fail() {
            overrides.extend(quote!(
                const CHECK_SUFFICES: __foresee::bool = true;
            ));
        }
        if let Some(views) = self.views {
            parts.push(self.view_tables(views));
            overrides.extend(quote! {
                #[inline(always)]
                fn views() -> __foresee::Option<&'static __foresee::view_tables::ViewTables> {
                    __foresee::Some(&__VIEWS)
                }
            });
        }
        let lexer = match &mut readers {
            Some(readers) => {
                parts.push(self.lexer(readers));
                if let Some(trivia) = self.trivia(readers.lexer) {
                    parts.push(quote!(static __TRIVIA: __foresee::Trivia = #trivia;));
                    overrides.extend(quote! {
                        #[inline(always)]
                        fn trivia() -> __foresee::Option<&'static __foresee::Trivia> {
                            __foresee::Some(&__TRIVIA)
                        }
                    });
                }
                quote!(__foresee::Some(__foresee::Lexer::of::<Self>()))
            }
            None => {
                parts.push(self.external_impl(&self.classification()));
                quote!(__foresee::None)
            }
        };
        let getters = Getters {
            textbook: &quote!(&__TEXTBOOK),
            walk_tables: &quote!(&__WALK_TABLES),
            table: &quote!(&__TABLE),
            lexer: &lexer,
        };
        parts.push(self.features(readers.as_ref(), tables.fused.has_ladder()));
        parts.push(self.grammar_impl(getters, &overrides, &run));
        parts.push(self.entry_impls(|rule| self.run_entry(rule)));
        self.assemble(parts)
    }

    /// An `#![info_only]` grammar never runs its actions. They are still emitted, so that rustc checks them
    /// and does not call the user's imports unused.
    pub(crate) fn info_only(&self) -> TokenStream {
        self.assemble(vec![self.info_without_parser(), self.action_functions()])
    }

    /// The items of a grammar with errors. Actions are left out unless their types can be trusted.
    pub(crate) fn fallback(&self, with_actions: bool) -> TokenStream {
        let never = quote!(__foresee::unreachable!());
        let getters =
            Getters { textbook: &never, walk_tables: &never, table: &never, lexer: &never };
        let mut parts = vec![
            self.empty_info(),
            self.features(None, false),
            self.grammar_impl(getters, &quote!(), &quote!()),
        ];
        if with_actions {
            parts.push(self.action_functions());
        }
        parts.push(match &self.source.external {
            Some(_) => self.external_impl(&never),
            None => self.lex_impl(&never, &quote!()),
        });
        parts.push(self.entry_impls(|_| never.clone()));
        self.assemble(parts)
    }

    /// The span for a name that the user declares. An editor will only rename what is the user's own.
    fn declared(&self, span: Span) -> Span {
        if self.source.is_for_editor { span } else { unlinted(span) }
    }

    fn assemble(&self, parts: Vec<TokenStream>) -> TokenStream {
        let (runtime, lints) = (&self.runtime, &self.source.options.lints);
        let public = self.public_types();
        let (module, impls) = self.views.map(|views| self.view_items(views)).unzip();
        let methods = (!self.source.is_for_editor).then(|| self.public_methods(&quote!(__INFO)));
        // A lone `ε` trips rustc's lint on confusable scripts, unless a clearly Greek name occurs.
        let greek = self.source.has_greek.then(|| {
            let lambda = Ident::new("__λ", Span::call_site());
            quote!(const _: () = { let #lambda = (); };)
        });
        quote! {
            #public
            #module
            #lints
            const _: () = {
                use #runtime::__private as __foresee;
                #methods
                #impls
                #(#parts)*
                #greek
            };
        }
    }
}

/// Code that makes rustc report a diagnostic, on stable Rust.
pub(crate) fn diagnostic(diagnostic: &Diagnostic) -> TokenStream {
    let message = &diagnostic.message;
    if diagnostic.is_warning {
        let used = quote_spanned!(diagnostic.place.first=> grammar_warning);
        return quote! {
            const _: () = {
                #[deprecated(note = #message)]
                const grammar_warning: () = ();
                #used
            };
        };
    }
    // An error covers its macro call, from the span of the first token to that of the last.
    let error = |place: Place, message: &str| {
        let start = quote_spanned!(place.first=> compile_error!);
        let end = quote_spanned!(place.last=> { #message });
        quote!(#start #end)
    };
    let rivals = diagnostic.rivals.iter().map(|(place, message)| error(*place, message));
    [error(diagnostic.place, message)].into_iter().chain(rivals).collect()
}

/// A number without a suffix, which fits any integer type.
fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A local that the user's code cannot see. Hygiene does not hide the user's constants, and a pattern would
/// match a constant of the same name rather than bind it, hence the underscores.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}
