//! Parsing tokens from the user's own lexer.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use crate::calls::parser::Parser;
use crate::cursor::stream::{Classified, Item, Stream};
use crate::cursor::{Bookmark, Cursor};
use crate::derivation::Derivation;
use crate::driver::stop::{ActionError, Halt};
use crate::error::message::Describer;
use crate::error::{Error, ErrorKind};
use crate::grammar::{Entry, External, Grammar};
use crate::recovery::{self, first_error::FirstError};
use crate::token::INVALID;
use crate::walkers::suggest::{Suggestion, suggest};
use crate::walkers::trace::Trace;
use crate::walkers::tree::Tree;

/// Each of these methods takes an iterator of `Token` or `(Token, span)`, of a `Result` of either, or of
/// `(Result<Token, E>, span)`, which is what logos's `spanned()` yields. A token without a span has its index
/// as one. Errors have lines and columns only after [`Error::with_source`].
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
        self.run(&mut stream, context).map_err(|halt| self.explain_tokens(halt, &mut stream))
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
            .map_err(|halt| self.explain_tokens(halt, &mut stream))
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
        let (derivation, mut errors) = self.derive_tokens(&mut stream);
        let payload = &mut |index: usize| stream.payloads[index].take();
        (self.evaluate(&derivation, payload, &mut errors, context), errors)
    }

    /// [`tree`](Self::tree) for `extern` tokens. It has text only after [`Tree::with_source`].
    pub fn tree_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> (Tree<'static, G>, Vec<Error>)
    where
        G: External<K>,
    {
        let (derivation, errors) = self.derive_tokens(&mut stream::<G, K, Shape>(tokens));
        (Tree::new(derivation, None), errors)
    }

    /// [`trace`](Self::trace) for `extern` tokens.
    pub fn trace_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> Trace<'static>
    where
        G: External<K>,
    {
        let (derivation, errors) = self.derive_tokens(&mut stream::<G, K, Shape>(tokens));
        Trace::new(G::info(), &derivation, errors, None)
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
        let expected = FirstError::new(describer::<G>(), machine).expected(&mut &mut stream);
        expected.map_err(|error| with_cause(error, &mut stream.errors))
    }

    /// [`suggest`](Self::suggest) for `extern` tokens.
    pub fn suggest_tokens<K, Shape>(
        self,
        tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
    ) -> Result<Vec<Suggestion<G>>, Error>
    where
        G: External<K>,
    {
        let (mut stream, machine) = (stream::<G, K, Shape>(tokens), self.machine());
        let suggestions = suggest(FirstError::new(describer::<G>(), machine), &mut &mut stream);
        suggestions.map_err(|error| with_cause(error, &mut stream.errors))
    }

    #[cold]
    fn explain_tokens<K>(
        self,
        halt: Halt,
        mut stream: &mut Stream<K, impl Iterator<Item = Classified<K>>>,
    ) -> Error {
        stream.restore(Bookmark::default());
        let error = self.explain(halt, describer::<G>(), &mut stream);
        with_cause(error, &mut stream.errors)
    }

    fn derive_tokens<K>(
        self,
        mut stream: &mut Stream<K, impl Iterator<Item = Classified<K>>>,
    ) -> (Derivation, Vec<Error>) {
        let (machine, settings) = (self.machine(), self.settings());
        let (derivation, mut errors) =
            recovery::derive(describer::<G>(), G::walk_tables(), machine, settings, &mut stream);
        if let Some(first) = errors.first_mut() {
            first.set_incomplete(first.kind() == ErrorKind::UnexpectedEnd);
        }
        let errors = errors.into_iter().map(|error| with_cause(error, &mut stream.errors));
        (derivation, errors.collect())
    }
}

/// Wraps a lexer so that its errors become the message and the
/// [`source`](core::error::Error::source) of the parser's. Without it, any `Err` is just an invalid token.
///
/// ```
/// enum Tok { Name }
/// foresee::grammar! { grammar Names; extern Tok; token NAME = Tok::Name; names ::= NAME*; }
///
/// let tokens = [(Ok(Tok::Name), 0..1), (Err("bad indent"), 2..3)];
/// let error = Names::names().check_tokens(foresee::keep_errors(tokens)).unwrap_err();
/// assert_eq!(error.message(), "bad indent");
/// ```
pub fn keep_errors<I: IntoIterator>(tokens: I) -> impl Iterator<Item = Kept<I::Item>> {
    tokens.into_iter().map(Kept)
}

/// An item of [`keep_errors`].
pub struct Kept<T>(T);

/// Gives an invalid token's error the lexer's error for the same span. Errors come in the order of the input,
/// so the earlier `causes` are dropped.
fn with_cause(mut error: Error, causes: &mut VecDeque<(Range<usize>, ActionError)>) -> Error {
    while error.kind() == ErrorKind::InvalidToken
        && causes.front().is_some_and(|(span, _)| span.start <= error.span().start)
        && let Some((span, cause)) = causes.pop_front()
    {
        if span == error.span() {
            error.set_source(cause);
            break;
        }
    }
    error
}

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
        Item { payload: Ok(self), span: None }
    }
}

impl<K> IntoToken<K, [(); 1]> for (K, Range<usize>) {
    fn into_token(self) -> Item<K> {
        Item { payload: Ok(self.0), span: Some(self.1) }
    }
}

impl<K, E> IntoToken<K, [(); 2]> for Result<K, E> {
    fn into_token(self) -> Item<K> {
        Item { payload: self.or(Err(None)), span: None }
    }
}

impl<K, E> IntoToken<K, [(); 3]> for (Result<K, E>, Range<usize>) {
    fn into_token(self) -> Item<K> {
        Item { payload: self.0.or(Err(None)), span: Some(self.1) }
    }
}

impl<K, E> IntoToken<K, [(); 4]> for Result<(K, Range<usize>), E> {
    fn into_token(self) -> Item<K> {
        match self {
            Ok((token, span)) => Item { payload: Ok(token), span: Some(span) },
            Err(_) => Item { payload: Err(None), span: None },
        }
    }
}

impl<K, E: Into<ActionError>> IntoToken<K, [(); 5]> for Kept<Result<K, E>> {
    fn into_token(self) -> Item<K> {
        Item { payload: self.0.map_err(|error| Some(error.into())), span: None }
    }
}

impl<K, E: Into<ActionError>> IntoToken<K, [(); 6]> for Kept<(Result<K, E>, Range<usize>)> {
    fn into_token(self) -> Item<K> {
        Item { payload: self.0.0.map_err(|error| Some(error.into())), span: Some(self.0.1) }
    }
}

impl<K, E: Into<ActionError>> IntoToken<K, [(); 7]> for Kept<Result<(K, Range<usize>), E>> {
    fn into_token(self) -> Item<K> {
        match self.0 {
            Ok((token, span)) => Item { payload: Ok(token), span: Some(span) },
            Err(error) => Item { payload: Err(Some(error.into())), span: None },
        }
    }
}

fn stream<G: External<K>, K, Shape>(
    tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
) -> Stream<K, impl Iterator<Item = Classified<K>>> {
    let classify = |item: Item<K>| (item.payload.as_ref().map_or(INVALID, G::classify), item);
    Stream::new(tokens.into_iter().map(IntoToken::into_token).map(classify))
}

fn describer<G: Grammar>() -> Describer<'static> {
    Describer::new::<G>(None)
}
