//! Random sentences of a grammar. `sentence` derives a list of tokens, `spelling` turns that into text, and
//! `relex` checks that the text reads back as those tokens. Any step can fail, so there are many attempts.

mod random;
mod relex;
mod sentence;
mod spelling;

use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

use crate::calls::parser::{Parser, parser};
use crate::cursor::text::Lexer;
use crate::grammar::Grammar;
use crate::machine::Machine;
use crate::machine::tables::Textbook;
use crate::token::END;
use random::Random;
use sentence::Deriver;
use spelling::Speller;

/// How many sentences are tried before giving up. The later ones are shorter and shorter.
const MAX_ATTEMPTS: usize = 200;
const FULL_SIZE_ATTEMPTS: usize = 8;

/// Makes random sentences, with samples for the tokens that it cannot spell by itself.
///
/// ```
/// # fn close(_: &str, rest: &str) -> Option<usize> { rest.find('>').map(|at| at + 1) }
/// foresee::grammar! {
///     grammar Tags;
///     token TAG = "<" => close;
///     tags ::= TAG+;
/// }
///
/// let generator = Tags::tags().generator().samples("TAG", ["<a>", "<b>"]);
/// let sentence = generator.generate(7, 10).unwrap();
/// assert!(Tags::tags().check(&sentence).is_ok());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    textbook: &'static Textbook,
    productions: Vec<core::ops::Range<u32>>,
    lexer: Option<Lexer>,
    new_machine: fn(max_depth: usize) -> Machine,
    entry: usize,
    max_depth: usize,
    /// The limit for the first half of the attempts. The later ones are for very short sentences.
    safe_depth: usize,
    samples: Vec<Vec<String>>,
    /// A name that was given to `samples` but is no token's.
    unknown_token: Option<String>,
}

/// Why no sentence could be made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerateError {
    /// Samples were given for this name, which is not a token's.
    UnknownToken(String),
    /// Every sentence needs one of these tokens, and they have no samples.
    NeedsSamples(Vec<&'static str>),
    /// No sentence that was tried parsed back. Perhaps a sample does not read as its token.
    NoSentence,
}

impl<G: Grammar, const N: usize> Parser<G, N> {
    /// A random sentence of about `size` tokens, which [`check`](Self::check) accepts. The same
    /// seed gives the same sentence. Tokens with scanners, and `extern` tokens that are not
    /// literals, are left out; [`generator`](Self::generator) takes samples for them.
    ///
    /// # Panics
    ///
    /// If there is no sentence without such a token.
    pub fn generate(self, seed: u64, size: usize) -> String {
        self.generator().generate(seed, size).unwrap_or_else(|error| panic!("{error}"))
    }

    /// A generator that can be given samples, and that returns its errors.
    pub fn generator(self) -> Generator {
        let textbook = G::textbook();
        Generator {
            textbook,
            productions: G::info().production_ranges().collect(),
            lexer: G::lexer(),
            new_machine: |depth| parser::<G, N>().max_depth(depth).machine(),
            entry: N,
            max_depth: self.depth(),
            // The recursive-descent form counts every call, and one level of nesting may take several.
            safe_depth: if G::DESCENDS { self.depth() / 8 } else { self.depth() },
            samples: vec![Vec::new(); textbook.tokens.len()],
            unknown_token: None,
        }
    }
}

impl Generator {
    /// Spells the token of this name with one of `texts`, and in no other way.
    pub fn samples(mut self, token: &str, texts: impl IntoIterator<Item: Into<String>>) -> Self {
        match self.textbook.tokens.iter().position(|data| data.name == token) {
            Some(index) => self.samples[index].extend(texts.into_iter().map(Into::into)),
            None => self.unknown_token = Some(token.to_string()),
        }
        self
    }

    /// A random sentence of about `size` tokens. `extern` tokens are joined with spaces.
    pub fn generate(&self, seed: u64, mut size: usize) -> Result<String, GenerateError> {
        if let Some(name) = &self.unknown_token {
            return Err(GenerateError::UnknownToken(name.clone()));
        }
        let speller = Speller::new(self.textbook, self.lexer, &self.samples);
        let deriver =
            Deriver::new(self.textbook, &self.productions, &|token| speller.can_spell(token));
        if !deriver.can_finish(self.entry) {
            let tokens = self.textbook.shown_tokens();
            let lacking = tokens.filter(|&token| token != END && !speller.can_spell(token));
            let names = lacking.map(|token| self.textbook.token(token).name);
            return Err(GenerateError::NeedsSamples(names.collect()));
        }
        let mut random = Random::new(seed);
        for attempt in 0..MAX_ATTEMPTS {
            let depth = if attempt < MAX_ATTEMPTS / 2 { self.safe_depth } else { self.max_depth };
            let machine = (self.new_machine)(depth);
            if let Some(tokens) = deriver.sentence(self.entry, size, &mut random)
                && let Some(text) = speller.spell(&tokens, machine, &mut random)
            {
                return Ok(text);
            }
            if attempt >= FULL_SIZE_ATTEMPTS {
                size -= size.div_ceil(8);
            }
        }
        Err(GenerateError::NoSentence)
    }
}

impl Display for GenerateError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownToken(name) => write!(f, "the grammar has no token named {name:?}"),
            Self::NeedsSamples(names) => {
                let names = names.join(", ");
                write!(f, "cannot spell {names}: give some text with `.generator().samples(…)`")
            }
            Self::NoSentence => {
                f.write_str("no sentence that was tried parses back; check the samples")
            }
        }
    }
}

impl core::error::Error for GenerateError {}
