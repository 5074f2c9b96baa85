//! Parsing tokens from the user's own lexer.

use alloc::vec::Vec;
use core::ops::Range;

use crate::cursor::stream::{Classified, Stream};
use crate::cursor::{Bookmark, Cursor};
use crate::derivation::Derivation;
use crate::driver::stop::Stop;
use crate::error::Error;
use crate::error::message::Describer;
use crate::grammar::{Entry, External, Grammar};
use crate::parser::Parser;
use crate::recovery::{self, first_error::Prefix};
use crate::token::INVALID;
use crate::trace::Trace;
use crate::tree::Tree;

/// Each of these takes an iterator of `Token` or `(Token, span)`, of a `Result` of either, or of
/// `(Result<Token, E>, span)`, which is what logos's `spanned()` yields. A token without a span has
/// its index as one. Errors count lines only after [`Error::with_source`].
impl<G: Grammar, const N: usize> Parser<G, N> {
    /// [`parse`](Self::parse) for `extern` tokens.
    pub fn parse_tokens<K, Shape, T>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> Result<T, Error>
    where
        G: External<K> + Entry<N, K, (), T>,
    {
        self.parse_tokens_with(tokens, ())
    }

    /// [`parse_with`](Self::parse_with) for `extern` tokens.
    pub fn parse_tokens_with<K, Shape, C, T>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
        context: C,
    ) -> Result<T, Error>
    where
        G: External<K> + Entry<N, K, C, T>,
    {
        let mut stream = stream::<G, K, Shape>(tokens);
        self.run(&mut stream, context).map_err(|stop| self.explain_tokens(stop, &mut &mut stream))
    }

    /// [`check`](Self::check) for `extern` tokens.
    pub fn check_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> Result<(), Error>
    where
        G: External<K>,
    {
        let mut stream = stream::<G, K, Shape>(tokens);
        G::recognise(N, &mut stream, self.depth())
            .map_err(|stop| self.explain_tokens(stop, &mut &mut stream))
    }

    /// [`recover`](Self::recover) for `extern` tokens.
    pub fn recover_tokens<K, Shape, T>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> (Option<T>, Vec<Error>)
    where
        G: External<K> + Entry<N, K, (), T>,
    {
        self.recover_tokens_with(tokens, ())
    }

    /// [`recover_with`](Self::recover_with) for `extern` tokens.
    pub fn recover_tokens_with<K, Shape, C, T>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
        context: C,
    ) -> (Option<T>, Vec<Error>)
    where
        G: External<K> + Entry<N, K, C, T>,
    {
        let mut stream = stream::<G, K, Shape>(tokens);
        let (derivation, mut errors) = self.derive_tokens(&mut &mut stream);
        let mut payload = |index: usize| stream.payloads[index].take();
        (self.evaluate(&derivation, &mut payload, &mut errors, context), errors)
    }

    /// [`tree`](Self::tree) for `extern` tokens. It has text only after [`Tree::with_source`].
    pub fn tree_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> (Tree<'static, G>, Vec<Error>)
    where
        G: External<K>,
    {
        let (derivation, errors) = self.derive_tokens(&mut &mut stream::<G, K, Shape>(tokens));
        (Tree::new(&derivation, None), errors)
    }

    /// [`trace`](Self::trace) for `extern` tokens.
    pub fn trace_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> Trace<'static>
    where
        G: External<K>,
    {
        let (derivation, errors) = self.derive_tokens(&mut &mut stream::<G, K, Shape>(tokens));
        Trace::new(G::info(), derivation, errors, None)
    }

    /// [`expected_after`](Self::expected_after) for `extern` tokens.
    pub fn expected_after_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> Result<Vec<&'static str>, Error>
    where
        G: External<K>,
    {
        let (mut stream, machine) = (stream::<G, K, Shape>(tokens), self.machine());
        Prefix::read(describer::<G>(), machine, &mut &mut stream, true).map(Prefix::expected)
    }

    #[cold]
    fn explain_tokens(self, stop: Stop, cursor: &mut dyn Cursor) -> Error {
        cursor.restore(Bookmark::default());
        self.explain(stop, describer::<G>(), cursor)
    }

    fn derive_tokens(self, cursor: &mut dyn Cursor) -> (Derivation, Vec<Error>) {
        recovery::derive(describer::<G>(), G::extras(), self.machine(), self.settings(), cursor)
    }
}

/// A token unless the lexer failed, and its span if it has one.
type Item<K> = (Option<K>, Option<Range<usize>>);

/// What an iterator of the tokens `K` may yield. `Shape` only keeps the impls apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a token of this grammar",
    label = "expected `{K}`, `({K}, Range<usize>)`, a `Result` of either, or logos's pairs"
)]
pub trait IntoToken<K, Shape> {
    /// The token, unless the lexer failed, and its span.
    fn into_token(self) -> Item<K>;
}

impl<K> IntoToken<K, [(); 0]> for K {
    fn into_token(self) -> Item<K> {
        (Some(self), None)
    }
}

impl<K> IntoToken<K, [(); 1]> for (K, Range<usize>) {
    fn into_token(self) -> Item<K> {
        (Some(self.0), Some(self.1))
    }
}

impl<K, E> IntoToken<K, [(); 2]> for Result<K, E> {
    fn into_token(self) -> Item<K> {
        (self.ok(), None)
    }
}

impl<K, E> IntoToken<K, [(); 3]> for (Result<K, E>, Range<usize>) {
    fn into_token(self) -> Item<K> {
        (self.0.ok(), Some(self.1))
    }
}

impl<K, E> IntoToken<K, [(); 4]> for Result<(K, Range<usize>), E> {
    fn into_token(self) -> Item<K> {
        self.map_or((None, None), |(token, span)| (Some(token), Some(span)))
    }
}

fn stream<G: External<K>, K, Shape>(
    tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
) -> Stream<K, impl Iterator<Item = Classified<K>>> {
    let classify =
        |(payload, span): Item<K>| (payload.as_ref().map_or(INVALID, G::classify), payload, span);
    Stream::new(tokens.into_iter().map(IntoToken::into_token).map(classify))
}

fn describer<G: Grammar>() -> Describer<'static> {
    Describer { syntax: G::syntax(), text: None }
}
