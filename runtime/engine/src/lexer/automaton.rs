//! The lexer as a table-driven DFA over classes of characters. It finds the longest match among all tokens or
//! among a given set, and says why a text is no token. It is slower than a reader, but never gives up.

use alloc::vec::Vec;

use super::dead_ends::{Attempt, DeadEnds, STRIDE};
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme, Set, Slice, Token, has};

/// An index into [`Automaton::states`].
pub(crate) type StateId = u16;
pub(crate) const START: StateId = 0;
/// The target of a missing transition. No transition leads back to the start, so its number is free.
pub(crate) const DEAD: StateId = 0;
/// Stands for skipped text in a set of allowed tokens, where `INVALID` has no other use.
pub(crate) const SKIP: Token = INVALID;
/// What the automaton read, and the offset of its end. `Ok(None)` is skipped text.
pub(crate) type Lexed = (Result<Option<Token>, LexError>, usize);
/// A set of characters that no pattern tells apart.
pub(crate) type Class = u16;

#[derive(Debug)]
pub struct Automaton {
    /// The class of every character, run-length encoded: the first code point of each run, in order from 0.
    pub classes: &'static [(u32, Class)],
    /// The class of each ASCII character.
    pub ascii: &'static [Class],
    pub states: &'static [LexState],
    /// The start state at the start of the input, where `\A` matches.
    pub first: StateId,
    /// The transitions of each state, run-length encoded: the first class of each run, in order from 0.
    pub moves: &'static [(Class, StateId)],
    /// The matches of each state, each with the classes of characters that must not come next.
    pub accepts: &'static [(Accept, Set)],
    /// For each state, the tokens that its text can still become. This field and the next six are only used
    /// in a contextual grammar.
    pub alive: &'static [Set],
    /// For each token, whether it is a keyword or a name.
    pub words: &'static [Word],
    /// The tokens whose text reads as no other token, whatever is expected. For a name, that holds only if it
    /// is spelt with ASCII letters, digits and `_`.
    pub unmistakable: Set,
    /// The names that can start with a keyword although the next character does not show it, as `if-x` would.
    pub names: Set,
    /// The keywords that one of `names` can start with.
    pub in_names: Set,
    /// The tokens before which nothing is skipped.
    pub no_skip: Set,
    /// The tokens that an error may take unexpected text for: all but free text, NEWLINE and `no_skip`.
    pub visible: Set,
    pub sets: &'static [u64],
    /// The keyword that `text[start..end]` spells, or else `own`.
    pub keyword: fn(text: &[u8], start: usize, end: usize, own: Token) -> Token,
    /// Calls one of the user's scanners, which returns how much of `rest` belongs to the token.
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

/// A match that ends in some state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accept {
    /// Holds the number of its pattern, which is also how scanners are numbered.
    Skip(u16),
    Token(Token),
    /// A token, unless its text is a keyword.
    Word(Token),
    /// The text would be this token, but for a `reserved` declaration.
    Reserved(Token),
    /// An opener: the number of the scanner that finishes it, and its token, or None if it is skipped.
    Scan(u16, Option<Token>),
}

/// The part that a token plays in telling keywords from names.
#[derive(Clone, Copy, Debug)]
pub enum Word {
    /// Neither a keyword nor a name.
    No,
    /// A token whose regex also matches keywords.
    Name,
    /// A keyword that is never a name.
    Reserved,
    /// A keyword that is read as this name where the keyword cannot come.
    Soft(Token),
}

/// The named skips of a grammar.
#[derive(Debug)]
pub struct Trivia {
    pub skips: &'static [NamedSkip],
    /// A bit for each ASCII character that a named skip can start with.
    pub first_bytes: u128,
}

#[derive(Debug)]
pub struct NamedSkip {
    pub pattern: u16,
    pub name: &'static str,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LexError {
    /// No token starts with this character.
    Unknown,
    /// The text starts as `goal` (see [`LexState::goal`]) does, but cannot go on at the offset `at`.
    Malformed { goal: Token, at: usize },
    /// The word that ends at `end` matches the token `from`, but is reserved.
    Reserved { from: Token, end: usize },
    /// A scanner found no end for the opener that ends at the offset `opener`.
    Unterminated { goal: Token, opener: usize },
    /// A scanner gave a length that does not end at a character boundary.
    Scanner { opener: usize, length: usize },
}

/// Where the automaton stopped without a match.
pub(crate) struct Stuck {
    state: StateId,
    at: usize,
}

impl Accept {
    /// The token that must be allowed for this match to count.
    pub(super) fn token(self) -> Token {
        match self {
            Self::Token(token) | Self::Word(token) | Self::Reserved(token) => token,
            Self::Scan(_, token) => token.unwrap_or(SKIP),
            Self::Skip(_) => SKIP,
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

    /// The state in which a token that starts at `at` is read.
    #[inline(always)]
    pub(super) fn start_state(&self, text: &str, at: usize) -> StateId {
        if at == super::origin(text) { self.first } else { START }
    }

    /// The state after all of `text`, or None if the automaton gets stuck in it.
    pub(super) fn run(&self, from: StateId, text: &str) -> Option<&LexState> {
        let step = |state, character| {
            Some(self.step(state, self.class(character))).filter(|&next| next != DEAD)
        };
        text.chars().try_fold(from, step).map(|state| self.state(state))
    }

    /// The token that a keyword would be if it were not one.
    pub(crate) fn host(&self, keyword: &str) -> Option<Token> {
        match self.run(START, keyword)?.accepts.of(self.accepts) {
            [(Accept::Word(host), _), ..]
            | [_, (Accept::Word(host) | Accept::Token(host) | Accept::Reserved(host), _), ..] => {
                Some(*host)
            }
            _ => None,
        }
    }

    /// The first lexeme of `recent` at which an unclosed comment starts, as the `/` of `/*` does. No such
    /// comment starts before `checked_until`, which is advanced so that no text is read twice.
    pub(crate) fn unclosed_comment(
        &self,
        text: &str,
        recent: &[Lexeme],
        checked_until: &mut usize,
    ) -> Option<Lexeme> {
        for &lexeme in recent {
            let Lexeme { token, start, end, .. } = lexeme;
            if token >= FIRST_TOKEN && *checked_until <= start && start < end && end < text.len() {
                *checked_until = start + self.unclosed_skip_len(&text[start..]);
                if *checked_until == text.len() {
                    return Some(lexeme);
                }
            }
        }
        None
    }

    /// How many bytes of `text` can be the start of skipped text that has not ended. That is all of them only
    /// if `text` is an unclosed comment.
    fn unclosed_skip_len(&self, text: &str) -> usize {
        let mut state = START;
        for (at, character) in text.char_indices() {
            state = self.step(state, self.class(character));
            let LexState { goal, accepts, .. } = *self.state(state);
            let has_ended = goal == END && !accepts.is_empty();
            if state == DEAD || has_ended || goal >= FIRST_TOKEN {
                return at;
            }
        }
        if self.state(state).goal == END { text.len() } else { 0 }
    }

    /// Reads one token or one piece of skipped text from `start`, which is before the end of the text. With
    /// `allowed`, only those tokens are read, and skipped text only if it holds [`SKIP`]. `dead_ends` keeps
    /// the time linear, and only a lexer that overshoots needs it.
    #[inline(never)]
    pub(crate) fn read(
        &self,
        text: &str,
        start: usize,
        allowed: Option<&[u64]>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Lexed {
        match self.longest(text, start, allowed, dead_ends) {
            Ok((accept, end)) => self.finish(text, start, end, accept),
            Err(stuck) if stuck.at == start => {
                (Err(LexError::Unknown), self.end_of_unknown(text, start))
            }
            Err(Stuck { state, at }) => {
                let fault = LexError::Malformed { goal: self.state(state).goal, at };
                (Err(fault), end_of_malformed(text, start, at))
            }
        }
    }

    /// The longest match and its end. The parameters are those of [`read`](Self::read).
    #[inline(always)]
    pub(crate) fn longest(
        &self,
        text: &str,
        start: usize,
        allowed: Option<&[u64]>,
        mut dead_ends: Option<&mut DeadEnds>,
    ) -> Result<(Accept, usize), Stuck> {
        let mut state = self.start_state(text, start);
        let (mut at, mut longest) = (start, None);
        // The strides entered since the last match. They are dead ends if no longer match follows.
        let mut trail = Vec::new();
        let mut allowed_id = None;
        let mut classes = text[start..].chars().map(|c| (self.class(c), c.len_utf8()));
        let mut next = classes.next();
        while let Some((class, length)) = next {
            let target = self.step(state, class);
            let is_ruled_out =
                |allowed| !self.alive[usize::from(target)].intersects(self.sets, allowed);
            if target == DEAD || allowed.is_some_and(is_ruled_out) {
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
                trail.clear();
            } else if let Some(dead_ends) = &mut dead_ends
                && longest.is_some()
                && at % STRIDE < length
            {
                let intern = || allowed.map_or(0, |set| dead_ends.intern(set));
                let attempt = Attempt { state, allowed: *allowed_id.get_or_insert_with(intern) };
                if dead_ends.contains(at, attempt) {
                    break;
                }
                trail.push((at, attempt));
            }
        }
        if let Some(dead_ends) = dead_ends
            && trail.len() > 1
        {
            dead_ends.add(&trail, at);
        }
        longest.ok_or(Stuck { state, at })
    }

    /// Runs the scanner or looks up the keyword, if the match has one.
    pub(crate) fn finish(&self, text: &str, start: usize, end: usize, accept: Accept) -> Lexed {
        match accept {
            Accept::Skip(_) => (Ok(None), end),
            Accept::Token(token) => (Ok(Some(token)), end),
            Accept::Word(token) => {
                (Ok(Some((self.keyword)(text.as_bytes(), start, end, token))), end)
            }
            Accept::Reserved(from) => (Err(LexError::Reserved { from, end }), end),
            Accept::Scan(scanner, token) => {
                let rest = &text[end..];
                match (self.scan)(scanner, &text[start..end], rest) {
                    Some(length) if rest.is_char_boundary(length) => (Ok(token), end + length),
                    Some(length) => (Err(LexError::Scanner { opener: end, length }), text.len()),
                    None => {
                        let goal = token.unwrap_or(SKIP);
                        (Err(LexError::Unterminated { goal, opener: end }), text.len())
                    }
                }
            }
        }
    }

    /// A run of characters that start no token at all is one invalid token.
    #[cold]
    fn end_of_unknown(&self, text: &str, start: usize) -> usize {
        let mut later = text[start..].char_indices().skip(1);
        let known = later.find(|&(_, character)| self.step(START, self.class(character)) != DEAD);
        known.map_or(text.len(), |(length, _)| start + length)
    }
}

/// The end of a malformed token. A quoted one, say with a bad escape, extends to its closing quote or the end
/// of the line, since the rest of it would read as more errors.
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
