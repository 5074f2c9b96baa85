//! Parsing tokens from the user's own lexer.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use crate::derivation::Derivation;
use crate::driver::source::{Place, Source};
use crate::driver::stop::Stop;
use crate::error::Error;
use crate::error::message::Describer;
use crate::grammar::{Entry, External, Grammar};
use crate::lexer::Lexeme;
use crate::parser::{self, Parser};
use crate::recovery::{self, first_error::Prefix};
use crate::syntax::{END, INVALID, Token};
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
        self.run(&mut stream, context).map_err(|stop| self.explain_tokens(stop, stream))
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
        G::recognise(N, &mut stream, self.depth()).map_err(|stop| self.explain_tokens(stop, stream))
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
        let (derivation, errors) = self.derive_tokens(&mut stream::<G, K, Shape>(tokens));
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
        let (derivation, errors) = self.derive_tokens(&mut stream::<G, K, Shape>(tokens));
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
        let mut next = stream::<G, K, Shape>(tokens).replay();
        Prefix::read(describer::<G>(), N, self.settings().max_depth, &mut next)
            .map(Prefix::expected)
    }

    #[cold]
    fn explain_tokens<K>(
        self,
        stop: Stop,
        stream: Stream<G, K, impl Iterator<Item = Item<K>>>,
    ) -> Error
    where
        G: External<K>,
    {
        parser::explain(stop, describer::<G>(), N, self.depth(), &mut stream.replay())
    }

    fn derive_tokens<K>(
        self,
        stream: &mut Stream<G, K, impl Iterator<Item = Item<K>>>,
    ) -> (Derivation, Vec<Error>)
    where
        G: External<K>,
    {
        while stream.lexeme(stream.lexemes.len()).token != END {}
        let lexemes = core::mem::take(&mut stream.lexemes);
        recovery::derive(describer::<G>(), G::extras(), N, self.settings(), lexemes)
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

/// The user's iterator as a source. It cannot be read twice, so every lexeme is remembered for the
/// sake of an error message.
struct Stream<G, K, I> {
    items: I,
    lexemes: Vec<Lexeme>,
    /// The payloads of the current lexeme and of those read after it.
    payloads: VecDeque<Option<K>>,
    /// One more than the index of the current lexeme.
    position: usize,
    grammar: PhantomData<G>,
}

fn stream<G, K, Shape>(
    tokens: impl IntoIterator<Item: IntoToken<K, Shape>>,
) -> Stream<G, K, impl Iterator<Item = Item<K>>> {
    let items = tokens.into_iter().map(IntoToken::into_token);
    Stream {
        items,
        lexemes: Vec::new(),
        payloads: VecDeque::new(),
        position: 0,
        grammar: PhantomData,
    }
}

fn describer<G: Grammar>() -> Describer<'static> {
    Describer { syntax: G::syntax(), text: None }
}

impl<G: External<K>, K, I: Iterator<Item = Item<K>>> Stream<G, K, I> {
    /// Reads as far as `index`. Past the end, every lexeme is the end.
    #[inline]
    fn lexeme(&mut self, index: usize) -> Lexeme {
        while self.lexemes.len() <= index {
            let last = self.lexemes.last().copied();
            if let Some(last) = last.filter(|last| last.token == END) {
                return last;
            }
            let end = last.map_or(0, |last| last.end);
            let (payload, lexeme) = match self.items.next() {
                Some((payload, span)) => {
                    let token = payload.as_ref().map_or(INVALID, G::classify);
                    let Range { start, end } = span.unwrap_or(end..end.saturating_add(1));
                    (payload, Lexeme { token, start, end: end.max(start) })
                }
                None => (None, Lexeme { token: END, start: end, end }),
            };
            self.payloads.push_back(payload);
            self.lexemes.push(lexeme);
        }
        self.lexemes[index]
    }

    fn replay(mut self) -> impl FnMut() -> Lexeme {
        let mut index = 0;
        move || {
            index += 1;
            self.lexeme(index - 1)
        }
    }
}

impl<G: External<K>, K, I: Iterator<Item = Item<K>>> Source for &mut Stream<G, K, I> {
    type Payload = K;

    #[inline]
    fn advance(&mut self) -> Token {
        self.payloads.pop_front();
        self.position += 1;
        self.lexeme(self.position - 1).token
    }

    fn peek(&mut self, distance: usize) -> Token {
        self.lexeme(self.position - 1 + distance).token
    }

    #[inline]
    fn take(&mut self) -> K {
        let payload = self.payloads.front_mut().and_then(Option::take);
        payload.expect("a matched token has a payload, which is taken once")
    }

    #[inline]
    fn place(&self) -> Place {
        let before = self.position.checked_sub(2).map_or(0, |index| self.lexemes[index].end);
        Place { before, start: self.lexemes[self.position - 1].start }
    }

    #[inline]
    fn span(&self) -> Range<usize> {
        self.lexemes[self.position - 1].span()
    }
}
