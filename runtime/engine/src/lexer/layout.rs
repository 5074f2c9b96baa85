//! Line ends and indentation as tokens: NEWLINE, INDENT and DEDENT, as in Python.
//!
//! A *level* is the indentation of an open block. The stack of levels and the stack of brackets are linked
//! lists in an arena, so that the whole state is a few indices, which a bookmark can copy.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::scan::skip_while;
use crate::token::{END, INVALID, IndentError, Lexeme, Token, UNREAD};

/// The tokens of a `layout` declaration. Those that the grammar lacks are `UNREAD`.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The token that the automaton gives for every line break.
    pub newline: Token,
    pub indent: Token,
    pub dedent: Token,
    pub openers: &'static [(Token, Inside)],
    pub closers: &'static [Token],
    /// Whether some bracket does not join lines, so that counting them is not enough.
    pub is_nested: bool,
}

/// Whether the lines inside a bracket are joined, which is to say that their line breaks are skipped.
#[derive(Clone, Copy, Debug)]
pub enum Inside {
    Joined,
    Apart,
    AsOutside,
}

/// An index into [`LayoutArena::levels`]. Level 0 is no indentation.
type LevelId = u32;

/// The layout's state at one place in the text. Nothing is removed from the arena, so a copy stays valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LayoutState {
    /// The innermost open level.
    level: LevelId,
    /// The level of the current line. `level` reaches it one DEDENT at a time.
    target: LevelId,
    /// How many brackets are open. If the layout `is_nested`, this is instead an index into
    /// [`LayoutArena::bracket_stacks`] times two, plus one if lines are joined there.
    brackets: u32,
    /// Whether the current line holds a token.
    has_token: bool,
}

/// Every level and every stack of brackets that the text has had.
#[derive(Default)]
pub(crate) struct LayoutArena {
    levels: Vec<Level>,
    bracket_stacks: Vec<BracketStack>,
    /// While recovery reads a line again, the indentation to use in place of the line's own.
    pub(crate) assumed: Option<Range<usize>>,
}

/// A stack of open brackets. The fields refer to other stacks, encoded as in [`LayoutState::brackets`].
#[derive(Clone, Copy, Default)]
struct BracketStack {
    /// The stack without its top bracket.
    outer: u32,
    /// The stacks with one more bracket: one that keeps lines apart, and one that joins them. 0 until needed.
    inner: [u32; 2],
}

#[derive(Clone)]
struct Level {
    indentation: Range<usize>,
    parent: LevelId,
    /// The level that was last opened inside this one, which the next block is likely to reuse.
    last_child: LevelId,
}

impl Layout {
    pub const NONE: Self = Self {
        newline: UNREAD,
        indent: UNREAD,
        dedent: UNREAD,
        openers: &[],
        closers: &[],
        is_nested: false,
    };

    #[inline(always)]
    fn joins(&self, lines: &LayoutState) -> bool {
        if self.is_nested { lines.brackets % 2 == 1 } else { lines.brackets > 0 }
    }

    /// The token at `at`. `read` gives the next token or line break from an offset, and `may_skip`
    /// says whether a line break in brackets can be dropped here.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        text: &str,
        mut at: usize,
        lines: &mut LayoutState,
        arena: &mut LayoutArena,
        may_skip: bool,
        mut read: impl FnMut(usize) -> Lexeme,
    ) -> Lexeme {
        while lines.level == lines.target {
            let blanks = [(b'\t', b'\t'), (b' ', b' ')];
            let start = if lines.has_token { at } else { skip_while(text.as_bytes(), at, blanks) };
            let indentation = at..start;
            let lexeme = read(start);
            let is_break = lexeme.token == self.newline;
            // Blank lines and joined lines give no NEWLINE.
            if is_break && (!lines.has_token || (self.joins(lines) && may_skip)) {
                at = lexeme.end;
                continue;
            }
            if lines.has_token {
                if self.joins(lines) || !(is_break || lexeme.token == END) {
                    return lexeme;
                }
                lines.has_token = false;
                return Lexeme { token: self.newline, ..lexeme };
            }
            // This is the first token of a line, or the end of input, which closes every level.
            lines.has_token = lexeme.token != END;
            if self.indent == UNREAD {
                return lexeme;
            }
            let indentation = match &arena.assumed {
                _ if !lines.has_token => 0..0,
                Some(assumed) => assumed.clone(),
                None if start < lexeme.start => with_other_blanks(text, at, lexeme.start),
                None => indentation,
            };
            match arena.find_level(text.as_bytes(), indentation.clone(), lines) {
                Ok(true) => return Lexeme::new(self.indent, lexeme.start, lexeme.start),
                Ok(false) if lines.level == lines.target => return lexeme,
                Ok(false) => at = lexeme.start,
                Err(flaw) => {
                    let Range { start, end } = indentation;
                    return Lexeme { token: INVALID, start, end, flaw };
                }
            }
        }
        lines.level = arena.levels[lines.level as usize].parent;
        Lexeme::new(self.dedent, at, at)
    }
}

/// The indentation of a line that has more skipped text after its spaces and tabs. Other white space counts
/// as indentation, so that it cannot silently move the line. A form feed resets the indentation.
#[cold]
fn with_other_blanks(text: &str, line_start: usize, token_start: usize) -> Range<usize> {
    let skipped = &text[line_start..token_start];
    let is_blank = |character: char| character.is_whitespace() && !matches!(character, '\n' | '\r');
    let blanks = &skipped[..skipped.len() - skipped.trim_start_matches(is_blank).len()];
    line_start + blanks.rfind('\x0c').map_or(0, |at| at + 1)..line_start + blanks.len()
}

impl LayoutState {
    /// Whether the next token, unless it ends the line, is simply the next one in the text.
    #[inline(always)]
    pub(crate) fn is_inside_line(self) -> bool {
        self.has_token && self.level == self.target
    }

    /// Whether the next token starts a line, or ends the input.
    pub(crate) fn is_between_lines(self) -> bool {
        !self.has_token && self.level == self.target
    }

    /// Whether the token between this state and `later` closed a level. A parent's index is the lower one.
    pub(crate) fn has_closed(self, later: Self) -> bool {
        later.level < self.level
    }

    /// Updates the open brackets for a token that the parser has accepted.
    #[inline(always)]
    pub(crate) fn count_brackets(&mut self, layout: Layout, token: Token, arena: &mut LayoutArena) {
        // These loops are over constants, and become a few comparisons with no branch.
        let opens = layout.openers.iter().fold(false, |opens, opener| opens | (opener.0 == token));
        let closes =
            layout.closers.iter().fold(false, |closes, &closer| closes | (closer == token));
        if !layout.is_nested {
            self.brackets =
                self.brackets.saturating_add(opens.into()).saturating_sub(closes.into());
        } else if opens | closes {
            let inside =
                layout.openers.iter().find(|opener| opener.0 == token).map(|opener| opener.1);
            self.brackets = arena.push_or_pop_bracket(self.brackets, inside);
        }
    }

    pub(crate) fn fingerprint(self) -> u64 {
        u64::from(self.brackets) << 33 | u64::from(self.level) << 1 | u64::from(self.has_token)
    }
}

impl LayoutArena {
    /// The stack `brackets` after a bracket is opened, or if `inside` is None, after one is closed.
    fn push_or_pop_bracket(&mut self, brackets: u32, inside: Option<Inside>) -> u32 {
        self.bracket_stacks.resize(self.bracket_stacks.len().max(1), BracketStack::default());
        let (index, new) = (brackets as usize / 2, 2 * self.bracket_stacks.len() as u32);
        let joins = match inside {
            None => return self.bracket_stacks[index].outer,
            Some(Inside::Joined) => 1,
            Some(Inside::Apart) => 0,
            Some(Inside::AsOutside) => brackets % 2,
        };
        if self.bracket_stacks[index].inner[joins as usize] == 0 {
            self.bracket_stacks[index].inner[joins as usize] = new + joins;
            self.bracket_stacks.push(BracketStack { outer: brackets, inner: [0; 2] });
        }
        self.bracket_stacks[index].inner[joins as usize]
    }

    /// Sets `lines.target` to the level of a line with this indentation. Returns whether that opens a level.
    fn find_level(
        &mut self,
        text: &[u8],
        indentation: Range<usize>,
        lines: &mut LayoutState,
    ) -> Result<bool, IndentError> {
        if self.levels.is_empty() {
            self.levels = vec![Level { indentation: 0..0, parent: 0, last_child: 0 }];
        }
        let own = &text[indentation.clone()];
        let text_of = |level: LevelId| &text[self.levels[level as usize].indentation.clone()];
        // If no level matches, the line stays in the outermost block that is indented further than it is.
        let mut level = lines.level;
        while text_of(level).len() > own.len() {
            (lines.target, level) = (level, self.levels[level as usize].parent);
        }
        if text_of(level) == own {
            lines.target = level;
            return Ok(false);
        }
        let current = text_of(lines.level);
        if self.assumed.is_some() && current.len() > own.len() && own.starts_with(text_of(level)) {
            self.replace_target(lines, Level { indentation, parent: level, last_child: 0 });
            return Ok(false);
        }
        if !own.starts_with(current) {
            return Err(if current.starts_with(own) {
                IndentError::Indentation
            } else {
                IndentError::Tabs
            });
        }
        let mut child = self.levels[level as usize].last_child;
        if text_of(child) != own {
            child = self.levels.len() as LevelId;
            self.levels.push(Level { indentation, parent: level, last_child: 0 });
            self.levels[level as usize].last_child = child;
        }
        (lines.level, lines.target) = (child, child);
        Ok(true)
    }

    /// For recovery: replaces the level `lines.target` with `new`. The levels that are open inside it are
    /// copied, so that each still gets its DEDENT.
    #[cold]
    fn replace_target(&mut self, lines: &mut LayoutState, new: Level) {
        let parents =
            core::iter::successors(Some(lines.level), |&id| Some(self.levels[id as usize].parent));
        let inner = parents.take_while(|&id| id != lines.target).count();
        lines.target = self.levels.len() as LevelId;
        lines.level = lines.target + inner as LevelId;
        // The copies are closed at once, so their own indentation does not matter.
        let copies = (lines.target..lines.level).map(|parent| Level { parent, ..new.clone() });
        self.levels.extend([new.clone()].into_iter().chain(copies));
    }
}
