//! The lexer as a table over classes of characters. It can read any text.

use alloc::vec::Vec;

use super::dead_ends::{DeadEnds, STRIDE};
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme, Set, Slice, Token, has};

/// An index into [`Automaton::states`]. State 0 is the start, and as a target it means "none".
pub(crate) type StateId = u16;
/// A set of characters that no pattern tells apart.
pub(crate) type Class = u16;

#[derive(Debug)]
pub struct Automaton {
    /// The first character of each run of one class, in order, starting from 0.
    pub classes: &'static [(u32, Class)],
    /// The class of each ASCII character.
    pub ascii: &'static [Class],
    pub states: &'static [LexState],
    /// The start for the first token of the input, which `\A` can match before.
    pub first: StateId,
    /// The first class of each run with one target, in order, starting from 0 in each state.
    pub moves: &'static [(Class, StateId)],
    /// Each with the classes that must not come next.
    pub accepts: &'static [(Accept, Set)],
    /// Only in a contextual grammar: the tokens that the text in each state can become.
    pub alive: &'static [Set],
    /// Only in a contextual grammar: what each token is where it cannot come.
    pub words: &'static [Word],
    /// Only in a contextual grammar: the tokens whose text can be read in no other way. For a name, that
    /// holds if it is spelt with ASCII letters, digits and `_`.
    pub unmistakable: Set,
    /// Only in a contextual grammar: the tokens that a keyword may be the start of, although the character
    /// after it does not show that.
    pub names: Set,
    /// The keywords for which that must be tried.
    pub in_names: Set,
    /// The tokens before which nothing is skipped.
    pub no_skip: Set,
    /// The tokens that a reader would see in a text: no stretches of free text, and no skips.
    pub visible: Set,
    pub sets: &'static [u64],
    /// The keyword that a word spells, or else its own token.
    pub keyword: fn(text: &[u8], start: usize, end: usize, own: Token) -> Token,
    pub scan: fn(scanner: u16, matched: &str, rest: &str) -> Option<usize>,
}

#[derive(Debug)]
pub struct LexState {
    pub moves: Slice,
    /// The matches that end here, best first.
    pub accepts: Slice,
    /// The only token that text in this state can become: `END` if it can only be skipped, and
    /// `INVALID` if it can become several things.
    pub goal: Token,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accept {
    /// Holds the number of its pattern, which is also how scanners are numbered.
    Skip(u16),
    Token(Token),
    /// A token, unless its text is a keyword.
    Word(Token),
    /// It would be this token, but for a `reserved` declaration.
    Reserved(Token),
    /// A scanner, and the token that it finishes if that is not skipped.
    Scan(u16, Option<Token>),
}

#[derive(Clone, Copy, Debug)]
pub enum Word {
    /// The token is no keyword.
    No,
    /// The same, but it matches keywords.
    Name,
    Reserved,
    /// Its text is also this token.
    Or(Token),
}

/// The named skips of a grammar.
#[derive(Debug)]
pub struct Trivia {
    pub skips: &'static [NamedSkip],
    /// A bit for each ASCII character that one of them can start with.
    pub first_bytes: u128,
}

#[derive(Debug)]
pub struct NamedSkip {
    pub pattern: u16,
    pub name: &'static str,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Unknown,
    /// The start of `goal` went wrong at this offset.
    Malformed {
        goal: Token,
        at: usize,
    },
    /// The word that ends at this offset is reserved from a token.
    Reserved {
        from: Token,
        end: usize,
    },
    /// A scanner found no end for the opener that ends at this offset.
    Unterminated {
        goal: Token,
        opener: usize,
    },
    /// A scanner gave a length that does not end at a character.
    Scanner {
        opener: usize,
        length: usize,
    },
}

impl Accept {
    /// The token that must be able to come for this to count. `INVALID` stands for skipped text.
    pub(super) fn token(self) -> Token {
        match self {
            Self::Token(token) | Self::Word(token) | Self::Reserved(token) => token,
            Self::Scan(_, token) => token.unwrap_or(INVALID),
            Self::Skip(_) => INVALID,
        }
    }
}

impl Automaton {
    pub(crate) fn state(&self, state: StateId) -> &LexState {
        &self.states[usize::from(state)]
    }

    #[inline]
    pub(crate) fn class(&self, character: char) -> Class {
        match self.ascii.get(character as usize) {
            Some(&class) => class,
            None => {
                self.classes[self.classes.partition_point(|run| run.0 <= character.into()) - 1].1
            }
        }
    }

    #[inline]
    pub(crate) fn step(&self, state: StateId, class: Class) -> StateId {
        let moves = self.state(state).moves.of(self.moves);
        moves[moves.partition_point(|run| run.0 <= class) - 1].1
    }

    /// The token that a keyword would be if it were not one.
    pub(crate) fn host(&self, keyword: &str) -> Option<Token> {
        let step = |state, character| {
            Some(self.step(state, self.class(character))).filter(|&next| next != 0)
        };
        match self.state(keyword.chars().try_fold(0, step)?).accepts.of(self.accepts) {
            [(Accept::Word(host), _), ..]
            | [_, (Accept::Word(host) | Accept::Token(host) | Accept::Reserved(host), _), ..] => {
                Some(*host)
            }
            _ => None,
        }
    }

    /// The first of `recent` that is really the start of a comment that never ends. No comment starts
    /// before `clear`, which this moves on.
    pub(crate) fn open_comment(
        &self,
        text: &str,
        recent: &[Lexeme],
        clear: &mut usize,
    ) -> Option<Lexeme> {
        for &lexeme in recent {
            let Lexeme { token, start, end, .. } = lexeme;
            if token >= FIRST_TOKEN && *clear <= start && start < end && end < text.len() {
                *clear = start + self.open_skip(&text[start..]);
                if *clear == text.len() {
                    return Some(lexeme);
                }
            }
        }
        None
    }

    /// How far `text` is the start of something to skip that has not ended.
    fn open_skip(&self, text: &str) -> usize {
        let mut state = 0;
        for (at, character) in text.char_indices() {
            state = self.step(state, self.class(character));
            let LexState { goal, accepts, .. } = *self.state(state);
            let has_ended = goal == END && accepts.0 < accepts.1;
            if state == 0 || has_ended || goal >= FIRST_TOKEN {
                return at;
            }
        }
        if self.state(state).goal == END { text.len() } else { 0 }
    }

    /// One token or one piece of skipped text, and its end. `start` is not the end of the text.
    /// With `allowed`, only those tokens are read, and skipped text only if it holds `INVALID`.
    /// `dead_ends` keeps the time linear, and only a lexer that overshoots needs it.
    #[inline(never)]
    pub(crate) fn read(
        &self,
        text: &str,
        start: usize,
        allowed: Option<&[u64]>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> (Result<Option<Token>, Fault>, usize) {
        match self.longest(text, start, allowed, dead_ends) {
            Ok((accept, end)) => self.finish(text, start, end, accept),
            Err((_, at)) if at == start => (Err(Fault::Unknown), self.end_of_unknown(text, start)),
            Err((state, at)) => {
                let fault = Fault::Malformed { goal: self.state(state).goal, at };
                (Err(fault), end_of_malformed(text, start, at))
            }
        }
    }

    /// The longest match and its end, or else the state and the offset at which it got stuck.
    #[inline(always)]
    pub(crate) fn longest(
        &self,
        text: &str,
        start: usize,
        allowed: Option<&[u64]>,
        mut dead_ends: Option<&mut DeadEnds>,
    ) -> Result<(Accept, usize), (StateId, usize)> {
        let mut state = if start == super::origin(text) { self.first } else { 0 };
        let (mut at, mut longest) = (start, None);
        let (mut passed, mut number) = (Vec::new(), None);
        let mut classes = text[start..].chars().map(|c| (self.class(c), c.len_utf8()));
        let mut next = classes.next();
        while let Some((class, length)) = next {
            let target = self.step(state, class);
            let is_hopeless = |allowed| !self.alive[usize::from(target)].meets(self.sets, allowed);
            if target == 0 || allowed.is_some_and(is_hopeless) {
                break;
            }
            (state, at, next) = (target, at + length, classes.next());
            let accept =
                self.state(state).accepts.of(self.accepts).iter().find(|(accept, unless)| {
                    allowed.is_none_or(|allowed| has(allowed, accept.token()))
                        && next.is_none_or(|(class, _)| !unless.contains(self.sets, class))
                });
            if let Some(&(accept, _)) = accept {
                longest = Some((accept, at));
                passed.clear();
            } else if let Some(dead_ends) = &mut dead_ends
                && longest.is_some()
                && at % STRIDE < length
            {
                let set =
                    *number.get_or_insert_with(|| allowed.map_or(0, |set| dead_ends.number(set)));
                if dead_ends.holds(at, (state, set)) {
                    break;
                }
                passed.push((at, (state, set)));
            }
        }
        if let Some(dead_ends) = dead_ends
            && passed.len() > 1
        {
            dead_ends.add(&passed, at);
        }
        longest.ok_or((state, at))
    }

    /// Runs the scanner or looks up the keyword, if the match has one.
    pub(crate) fn finish(
        &self,
        text: &str,
        start: usize,
        end: usize,
        accept: Accept,
    ) -> (Result<Option<Token>, Fault>, usize) {
        match accept {
            Accept::Skip(_) => (Ok(None), end),
            Accept::Token(token) => (Ok(Some(token)), end),
            Accept::Word(token) => {
                (Ok(Some((self.keyword)(text.as_bytes(), start, end, token))), end)
            }
            Accept::Reserved(from) => (Err(Fault::Reserved { from, end }), end),
            Accept::Scan(scanner, token) => {
                let rest = &text[end..];
                match (self.scan)(scanner, &text[start..end], rest) {
                    Some(length) if rest.is_char_boundary(length) => (Ok(token), end + length),
                    Some(length) => (Err(Fault::Scanner { opener: end, length }), text.len()),
                    None => {
                        let goal = token.unwrap_or(INVALID);
                        (Err(Fault::Unterminated { goal, opener: end }), text.len())
                    }
                }
            }
        }
    }

    /// A run of characters that start no token at all is one invalid token.
    #[cold]
    fn end_of_unknown(&self, text: &str, start: usize) -> usize {
        let mut later = text[start..].char_indices().skip(1);
        let known = later.find(|&(_, character)| self.step(0, self.class(character)) != 0);
        known.map_or(text.len(), |(length, _)| start + length)
    }
}

/// A quoted token with a bad escape reaches to its closing quote or the end of the line, since its
/// remains would read as more errors.
fn end_of_malformed(text: &str, start: usize, stuck: usize) -> usize {
    let bytes = text.as_bytes();
    let quote = bytes[start];
    if !matches!(quote, b'"' | b'\'' | b'`') {
        return stuck;
    }
    let mut escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(stuck) {
        match byte {
            b'\n' | b'\r' => return at,
            _ if byte == quote && !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}
