//! The cursor over text. `L::features()` is a constant, so a grammar pays only for the features that it has.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use super::{BatchCursor, Bookmark, Cursor, ValueCursor};
use crate::lexer::automaton::{Automaton, SKIP};
use crate::lexer::dead_ends::DeadEnds;
use crate::lexer::layout::{Layout, LayoutArena, LayoutState};
use crate::lexer::scan::byte_at;
use crate::lexer::{self, Lex, Reader, Reading, contextual, twins};
use crate::token::lexemes::Lexemes;
use crate::token::{END, FIRST_TOKEN, INVALID, Lexeme, Token, UNREAD, has, set};

/// The cursor's state that does not depend on its position, so that bookmarks need not hold it. It is
/// borrowed so that the rest of the cursor can live in registers.
#[derive(Default)]
pub(crate) struct Memory {
    pub(crate) dead_ends: DeadEnds,
    layout_arena: LayoutArena,
    /// In a contextual grammar, the bytes that the reader of all tokens has read for unused matches.
    wasted: usize,
    /// In a contextual grammar with twins, the expected set before its twins were merged for the lexer.
    expected_twins: Vec<u64>,
    pub(crate) prefix: PrefixNotes,
}

/// What a cursor that reads only a prefix finds out.
#[derive(Default)]
pub(crate) struct PrefixNotes {
    /// The end of the prefix's last token.
    pub(crate) end: usize,
    /// The end of the furthest token that was passed. It lies beyond `end` if a choice has looked ahead.
    pub(crate) furthest_end: usize,
    /// Whether the parser has asked for the token after the prefix.
    pub(crate) has_looked: bool,
    /// The start of the furthest token that the parser or a speculation has looked at.
    pub(crate) next_start: usize,
    /// If the text may go on: `may_grow` says whether more text could change a token that ends here or later.
    pub(crate) unfinished_from: Option<usize>,
    pub(crate) may_grow: bool,
}

pub(crate) struct Text<'input, 'a, L, const IS_PREFIX: bool = false> {
    text: &'input str,
    at: Bookmark,
    memory: &'a mut Memory,
    lexer: PhantomData<L>,
}

/// A grammar's lexer, for code that is not generic over the grammar.
#[derive(Clone, Copy, Debug)]
pub struct Lexer {
    pub(crate) automaton: &'static Automaton,
    pub(crate) layout: Layout,
    /// Calls back with a cursor over a text, at a bookmark.
    #[cfg_attr(not(feature = "generate"), allow(dead_code))]
    pub(crate) open: fn(&str, Bookmark, &mut Memory, &mut Borrower<'_>),
}

type Borrower<'a> = dyn FnMut(&mut dyn Cursor) + 'a;

impl Lexer {
    pub fn of<L: Lex>() -> Self {
        Self {
            automaton: L::automaton(),
            layout: L::layout(),
            open: |text, at, memory, borrower| borrower(&mut Text::<L>::new(text, at, memory)),
        }
    }
}

impl Bookmark {
    /// Before the first token of `text`.
    #[inline]
    pub(crate) fn start(text: &str) -> Self {
        let before = lexer::origin(text);
        Self { before, next: Lexeme::new(UNREAD, before, before), lines: LayoutState::default() }
    }
}

impl<'input, 'a, L: Lex, const IS_PREFIX: bool> Text<'input, 'a, L, IS_PREFIX> {
    #[inline]
    pub(crate) fn new(text: &'input str, at: Bookmark, memory: &'a mut Memory) -> Self {
        Self { text, at, memory, lexer: PhantomData }
    }

    /// The next token of a grammar that is not contextual.
    #[inline(always)]
    pub(crate) fn look_at_any(&mut self) -> Lexeme {
        match self.try_read_any() {
            UNREAD => self.look(&mut []),
            token => Lexeme { token, ..self.at.next },
        }
    }

    /// Makes room for `more` lexemes, or as many as the rest of the text is likely to hold.
    fn reserve(&self, lexemes: &mut Lexemes, more: usize) {
        let (done, total) = (self.at.before, self.text.len());
        lexemes.reserve(more.min((total - done) / 2 + 1), done, total);
    }

    /// Whether the cursor stores the next token once it has been read. In other grammars, reading it again
    /// gives the same token, and is so rare that it costs less than a test before every read.
    #[inline(always)]
    fn keeps_token() -> bool {
        let features = L::features();
        features.needs_stack || features.has_layout || features.rereads
    }

    #[inline(always)]
    fn lines(&self) -> LayoutState {
        if L::features().has_layout { self.at.lines } else { LayoutState::default() }
    }

    /// Stores the token that was just read. This is inlined wherever a token is read, so it writes only the
    /// fields that the grammar needs.
    #[inline(always)]
    fn store_next(&mut self, next: Lexeme, lines: LayoutState) {
        (self.at.next.start, self.at.next.end) = (next.start, next.end);
        if Self::keeps_token() {
            self.at.next.token = next.token;
        }
        if L::features().has_layout {
            (self.at.next.flaw, self.at.lines) = (next.flaw, lines);
        }
    }

    /// The twin of `token`, which starts at `start`, for the gap before it.
    #[inline(always)]
    fn twin(&self, token: Token, start: usize) -> Token {
        let (twins, layout) = (L::features().twins, L::layout());
        if !twins.exist() || [INVALID, UNREAD, layout.indent, layout.dedent].contains(&token) {
            return token;
        }
        token + twins::offset(twins, self.text, self.at.before..start)
    }

    #[inline(always)]
    fn note_look(&mut self) {
        if IS_PREFIX {
            self.memory.prefix.has_looked = true;
        }
    }

    /// Whether a reader may read the next token. Dead ends and the start of a line need the slow path.
    #[inline(always)]
    fn can_use_reader(&self) -> bool {
        let features = L::features();
        !(features.overshoots && self.memory.dead_ends.extend_past(self.at.next.start))
            && (!features.has_layout || self.at.lines.is_inside_line())
    }
}

impl<L: Lex, const IS_PREFIX: bool> Cursor for Text<'_, '_, L, IS_PREFIX> {
    #[inline(always)]
    fn look(&mut self, expected: &mut [u64]) -> Lexeme {
        let features = L::features();
        if Self::keeps_token() && self.at.next.token != UNREAD {
            return self.at.next;
        }
        self.note_look();
        let (text, at, mut lines) = (self.text, self.at.next.start, self.lines());
        let mut next = if features.has_layout || features.is_contextual {
            // Only twins need the whole gap. Reading `before` always would make every token store it.
            let before = if features.twins.exist() { self.at.before } else { at };
            read_in_context::<L>(text, before..at, expected, &mut lines, self.memory)
        } else {
            lexer::next::<L>(text, at, &mut self.memory.dead_ends)
        };
        next.token = self.twin(next.token, next.start);
        if IS_PREFIX {
            self.memory.prefix.next_start = self.memory.prefix.next_start.max(next.start);
        }
        self.store_next(next, lines);
        next
    }

    #[inline(always)]
    fn pass(&mut self) {
        if IS_PREFIX {
            let (notes, Lexeme { start, end, .. }) = (&mut self.memory.prefix, self.at.next);
            notes.has_looked = false;
            notes.furthest_end = notes.furthest_end.max(end);
            if notes.unfinished_from.is_some_and(|from| end >= from) {
                notes.may_grow |= L::automaton().may_grow(self.text, start..end);
            }
        }
        (self.at.before, self.at.next.start) = (self.after(), self.at.next.end);
        if Self::keeps_token() {
            self.at.next.token = UNREAD;
        }
    }

    #[inline(always)]
    fn count_brackets(&mut self, token: Token) {
        if L::features().has_layout {
            let token = L::features().twins.plain(token);
            self.at.lines.count_brackets(L::layout(), token, &mut self.memory.layout_arena);
        }
    }

    #[inline(always)]
    fn save(&self) -> Bookmark {
        self.at
    }

    #[inline(always)]
    fn restore(&mut self, bookmark: Bookmark) {
        self.at = bookmark;
    }

    fn origin(&self) -> Bookmark {
        Bookmark::start(self.text)
    }

    fn unmistakable(&mut self, distance: u8) -> Option<Token> {
        let features = L::features();
        if !(features.is_contextual && features.needs_stack)
            || features.has_layout
            || features.twins.exist()
        {
            return None;
        }
        let (text, wasted) = (self.text, &mut self.memory.wasted);
        if distance == 0 {
            self.at.next = contextual::unmistakable::<L>(text, self.at.next.start, wasted)?;
            return Some(self.at.next.token);
        }
        // A prefix must know how far a choice has looked, which only `pass` notes.
        if IS_PREFIX {
            return None;
        }
        let mut next = self.at.next;
        for _ in 0..distance {
            next = contextual::unmistakable::<L>(text, next.end, wasted)?;
        }
        Some(next.token)
    }

    fn has_overshot(&self) -> bool {
        self.memory.dead_ends.extend_past(self.text.len().saturating_sub(1))
    }

    fn as_batch_cursor(&mut self) -> Option<&mut dyn BatchCursor> {
        // Without the pointer, the optimiser keeps the methods of `BatchCursor` although the result is None.
        let cast: fn(&mut Self) -> &mut dyn BatchCursor = |cursor| cursor;
        (L::features().needs_stack && !IS_PREFIX).then_some(cast).map(|cast| cast(self))
    }
}

impl<L: Lex, const IS_PREFIX: bool> BatchCursor for Text<'_, '_, L, IS_PREFIX> {
    fn read_ahead(&mut self, lexemes: &mut Lexemes, len: usize) {
        let more = if lexemes.has_ended(L::features().twins) { 0 } else { len - lexemes.len() };
        self.reserve(lexemes, more);
        // A local copy can stay in registers.
        let mut copy = Text::<L>::new(self.text, self.at, self.memory);
        for _ in 0..more {
            let lexeme = copy.look_at_any();
            lexemes.push(lexeme);
            copy.shift(lexeme.token);
            if L::features().twins.plain(lexeme.token) == END {
                break;
            }
        }
        self.at = copy.at;
    }

    fn read_longest(
        &mut self,
        lexemes: &mut Lexemes,
        count: usize,
        accepts: &mut dyn FnMut(Token) -> bool,
    ) {
        self.reserve(lexemes, count);
        if !L::features().is_contextual || self.known() != UNREAD {
            return;
        }
        let may_skip = L::automaton().no_skip.is_empty();
        let mut copy = Text::<L>::new(self.text, self.at, self.memory);
        for _ in 0..count {
            let at = copy.at.next.start;
            if !copy.can_use_reader() || !contextual::may_use_reader(at, copy.memory.wasted) {
                break;
            }
            let (token, start, end) = read_inside_line::<L>(copy.text, at);
            let is_sure = (may_skip || start == at)
                && contextual::is_whole_token(L::automaton(), copy.text, token, end);
            let token = copy.twin(token, start);
            if !(is_sure && accepts(token)) {
                copy.memory.wasted += end - if may_skip { start } else { at };
                break;
            }
            copy.at.next = Lexeme::new(token, start, end);
            lexemes.push(copy.at.next);
            copy.shift(token);
        }
        self.at = copy.at;
    }

    fn reindent(&mut self, expected: &mut [u64], like: Range<usize>) {
        self.memory.layout_arena.assumed = Some(like);
        self.look(expected);
        self.memory.layout_arena.assumed = None;
    }
}

impl<'input, L: Lex, const IS_PREFIX: bool> ValueCursor for Text<'input, '_, L, IS_PREFIX> {
    type Payload = &'input str;
    const IS_OBSERVED: bool = false;
    const IS_PREFIX: bool = IS_PREFIX;

    fn end_here(&mut self) {
        self.memory.prefix.end = self.at.before;
        self.memory.prefix.next_start = self.memory.prefix.next_start.max(self.at.next.start);
    }

    #[inline(always)]
    fn known(&self) -> Token {
        if Self::keeps_token() { self.at.next.token } else { UNREAD }
    }

    #[inline(always)]
    fn try_read(&mut self, reader: impl Fn(&str, usize) -> Reading) -> Token {
        if self.known() != UNREAD {
            return self.at.next.token;
        }
        if !self.can_use_reader() {
            return UNREAD;
        }
        self.note_look();
        let token;
        (token, self.at.next.start, self.at.next.end) = reader(self.text, self.at.next.start);
        let token = self.twin(token, self.at.next.start);
        if Self::keeps_token() && token != INVALID {
            self.at.next.token = token;
        }
        token
    }

    #[inline(always)]
    fn is_before(&self, bytes: &[u8; 16]) -> bool {
        let byte = byte_at(self.text.as_bytes(), self.at.next.start);
        !(L::features().has_layout || IS_PREFIX)
            && bytes.get(usize::from(byte / 8)).is_some_and(|bits| bits >> (byte % 8) & 1 != 0)
    }

    #[inline(always)]
    fn try_read_any(&mut self) -> Token {
        if L::features().is_contextual {
            return self.at.next.token;
        }
        match self.try_read(read_inside_line::<L> as Reader) {
            INVALID => UNREAD,
            token => token,
        }
    }

    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.pass();
        self.count_brackets(token);
    }

    #[inline(always)]
    fn take(&mut self) -> &'input str {
        &self.text[self.at.next.span()]
    }

    #[inline(always)]
    fn span(&self) -> Range<usize> {
        self.at.next.span()
    }

    #[inline(always)]
    fn before(&self) -> usize {
        self.at.before
    }

    /// The layout's empty tokens lie after the blank lines and comments that follow a block, so they do not
    /// extend a span.
    #[inline(always)]
    fn after(&self) -> usize {
        let Lexeme { start, end, .. } = self.at.next;
        if L::features().has_layout && start == end { self.at.before } else { end }
    }

    #[inline(always)]
    fn lend<R>(&mut self, borrower: impl FnOnce(&mut dyn Cursor) -> R) -> R {
        let Lexeme { start, end, flaw, .. } = self.at.next;
        let next = Lexeme { token: self.known(), start, end, flaw };
        let before = if L::features().twins.exist() { self.at.before } else { start };
        let at = Bookmark { before, next, lines: self.lines() };
        self.note_look();
        let mut copy = Text::<L, IS_PREFIX>::new(self.text, at, self.memory);
        let result = borrower(&mut copy);
        let Bookmark { next, lines, .. } = copy.at;
        self.store_next(next, lines);
        result
    }
}

/// The reader of all tokens, but it gives `UNREAD` at the end of a line, which the layout must handle.
#[inline(always)]
fn read_inside_line<L: Lex>(text: &str, at: usize) -> Reading {
    let (token, start, end) = L::lex(text, at);
    let ends_line = L::features().has_layout && (token == END || token == L::layout().newline);
    (if ends_line { UNREAD } else { token }, start, end)
}

/// The next token of a grammar that is contextual or has a layout. `gap` has been skipped already.
#[inline(never)]
fn read_in_context<L: Lex>(
    text: &str,
    gap: Range<usize>,
    expected: &mut [u64],
    lines: &mut LayoutState,
    memory: &mut Memory,
) -> Lexeme {
    let Memory { dead_ends, layout_arena, wasted, expected_twins, .. } = memory;
    let features = L::features();
    let (twins, newline) = (features.twins, L::layout().newline);
    let allow_blanks = |expected: &mut [u64]| {
        contextual::allow_skips(L::automaton(), expected);
        if features.has_layout {
            set(expected, newline, true);
        }
    };
    if features.is_contextual {
        if twins.exist() {
            expected_twins.clear();
            expected_twins.extend(&*expected);
            twins::to_plain_set(twins, expected_twins, None, expected);
        }
        allow_blanks(expected);
    }
    let may_skip = !features.is_contextual || has(expected, SKIP);
    let mut next = |at: usize| {
        if !features.is_contextual {
            return lexer::next::<L>(text, at, dead_ends);
        }
        let next = contextual::next::<L>(text, at, expected, dead_ends, wasted);
        if !twins.exist() || next.token < FIRST_TOKEN || next.token == newline {
            return next;
        }
        // Only now is the gap known. If it rules this token out, another may start at the same place.
        let offset = twins::offset(twins, text, gap.start..next.start);
        if has(expected_twins, next.token + offset) {
            return next;
        }
        twins::to_plain_set(twins, expected_twins, Some(offset), expected);
        allow_blanks(expected);
        contextual::next::<L>(text, next.start, expected, dead_ends, wasted)
    };
    if features.has_layout {
        L::layout().next(text, gap.end, lines, layout_arena, may_skip, next)
    } else {
        next(gap.end)
    }
}
