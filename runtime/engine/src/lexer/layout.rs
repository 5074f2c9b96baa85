//! Line ends and indentation as tokens.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::scan::skip_in;
use crate::token::{END, Flaw, INVALID, Lexeme, Token, UNREAD};

/// The tokens of a `layout` declaration. Those that the grammar lacks are `UNREAD`.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The automaton gives this for every line break.
    pub newline: Token,
    pub indent: Token,
    pub dedent: Token,
    pub openers: &'static [(Token, Inside)],
    pub closers: &'static [Token],
    /// Whether some bracket does not join lines, so that counting them is not enough.
    pub is_nested: bool,
}

/// What becomes of the lines inside a bracket.
#[derive(Clone, Copy, Debug)]
pub enum Inside {
    Joined,
    Apart,
    AsOutside,
}

/// An index into the levels. The first is no indentation.
type LevelId = u32;

/// Where the layout stands. Levels are never changed or dropped, so a copy of this stays valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines {
    /// The innermost open level.
    level: LevelId,
    /// The level of the current line. `level` reaches it one DEDENT at a time.
    target: LevelId,
    /// How many are open. If the layout `is_nested`, twice an index into the nests, and one more if lines
    /// are joined there.
    brackets: u32,
    /// Whether the current line holds a token.
    has_token: bool,
}

/// Every level and every nest of brackets that the text has had.
#[derive(Default)]
pub(crate) struct Levels {
    all: Vec<Level>,
    nests: Vec<Nest>,
    /// While recovery reads a line again, the indentation to take for its own.
    pub(crate) assumed: Option<Range<usize>>,
}

/// Some open brackets. Each field is a value of [`Lines::brackets`].
#[derive(Clone, Copy, Default)]
struct Nest {
    outer: u32,
    /// With one more that keeps lines apart, and with one that joins them. 0 until the text has had that.
    inner: [u32; 2],
}

#[derive(Clone)]
struct Level {
    indentation: Range<usize>,
    parent: LevelId,
    /// The level that was last opened inside it, which the next block is likely to have too.
    child: LevelId,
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
    fn joins(&self, lines: &Lines) -> bool {
        if self.is_nested { lines.brackets % 2 == 1 } else { lines.brackets > 0 }
    }

    /// The token at `at`. `read` gives the next token or line break from an offset, and `may_skip`
    /// says whether a line break in brackets can be dropped here.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        text: &str,
        mut at: usize,
        (lines, levels): (&mut Lines, &mut Levels),
        may_skip: bool,
        mut read: impl FnMut(usize) -> Lexeme,
    ) -> Lexeme {
        while lines.level == lines.target {
            let indentation = at..if lines.has_token {
                at
            } else {
                skip_in(text.as_bytes(), at, [(b'\t', b'\t'), (b' ', b' ')])
            };
            let lexeme = read(indentation.end);
            let is_break = lexeme.token == self.newline;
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
            lines.has_token = lexeme.token != END;
            if self.indent == UNREAD {
                return lexeme;
            }
            let indentation = match &levels.assumed {
                _ if !lines.has_token => 0..0,
                Some(assumed) => assumed.clone(),
                None if indentation.end < lexeme.start => {
                    with_other_blanks(text, indentation, lexeme.start)
                }
                None => indentation,
            };
            match levels.enter(text.as_bytes(), indentation.clone(), lines) {
                Ok(true) => return Lexeme::new(self.indent, lexeme.start, lexeme.start),
                Ok(false) if lines.level == lines.target => return lexeme,
                Ok(false) => at = lexeme.start,
                Err(flaw) => {
                    return Lexeme {
                        flaw,
                        ..Lexeme::new(INVALID, indentation.start, indentation.end)
                    };
                }
            }
        }
        lines.level = levels.all[lines.level as usize].parent;
        Lexeme::new(self.dedent, at, at)
    }
}

/// The indentation of a line whose spaces and tabs are followed by more skipped text, up to `token`. Other
/// blanks are a part of it, so that they cannot silently move the line. A form feed starts it again.
#[cold]
fn with_other_blanks(text: &str, plain: Range<usize>, token: usize) -> Range<usize> {
    let skipped = &text[plain.start..token];
    let is_blank = |character: char| character.is_whitespace() && !matches!(character, '\n' | '\r');
    let blanks = &skipped[..skipped.len() - skipped.trim_start_matches(is_blank).len()];
    plain.start + blanks.rfind('\x0c').map_or(0, |at| at + 1)..plain.start + blanks.len()
}

impl Lines {
    /// Whether the next token, unless it ends the line, is simply the next one in the text.
    #[inline(always)]
    pub(crate) fn is_inside_line(self) -> bool {
        self.has_token && self.level == self.target
    }

    /// Whether the next token starts a line, or ends the input.
    pub(crate) fn is_between_lines(self) -> bool {
        !self.has_token && self.level == self.target
    }

    /// Whether the token between this state and `later` closed a level. A level comes after its parent.
    pub(crate) fn has_closed(self, later: Self) -> bool {
        later.level < self.level
    }

    /// Takes note of a token that the parser has accepted.
    #[inline(always)]
    pub(crate) fn count(&mut self, layout: Layout, token: Token, levels: &mut Levels) {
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
            self.brackets = levels.nest(self.brackets, inside);
        }
    }

    pub(crate) fn fingerprint(self) -> u64 {
        u64::from(self.brackets) << 33 | u64::from(self.level) << 1 | u64::from(self.has_token)
    }
}

impl Levels {
    /// The brackets after one more is opened, or without `inside`, after one is closed.
    fn nest(&mut self, brackets: u32, inside: Option<Inside>) -> u32 {
        self.nests.resize(self.nests.len().max(1), Nest::default());
        let (index, new) = (brackets as usize / 2, 2 * self.nests.len() as u32);
        let joins = match inside {
            None => return self.nests[index].outer,
            Some(Inside::Joined) => 1,
            Some(Inside::Apart) => 0,
            Some(Inside::AsOutside) => brackets % 2,
        };
        if self.nests[index].inner[joins as usize] == 0 {
            self.nests[index].inner[joins as usize] = new + joins;
            self.nests.push(Nest { outer: brackets, inner: [0; 2] });
        }
        self.nests[index].inner[joins as usize]
    }

    /// Finds the level of a line. True if it opens one.
    fn enter(
        &mut self,
        text: &[u8],
        indentation: Range<usize>,
        lines: &mut Lines,
    ) -> Result<bool, Flaw> {
        if self.all.is_empty() {
            self.all = vec![Level { indentation: 0..0, parent: 0, child: 0 }];
        }
        let own = &text[indentation.clone()];
        let of = |level: LevelId| &text[self.all[level as usize].indentation.clone()];
        // After an error, the line counts as a part of the block that it falls short of.
        let mut level = lines.level;
        while of(level).len() > own.len() {
            (lines.target, level) = (level, self.all[level as usize].parent);
        }
        if of(level) == own {
            lines.target = level;
            return Ok(false);
        }
        let current = of(lines.level);
        if self.assumed.is_some() && current.len() > own.len() && own.starts_with(of(level)) {
            self.rebase(lines, Level { indentation, parent: level, child: 0 });
            return Ok(false);
        }
        if !own.starts_with(current) {
            return Err(if current.starts_with(own) { Flaw::Indentation } else { Flaw::Tabs });
        }
        let mut child = self.all[level as usize].child;
        if of(child) != own {
            child = self.all.len() as LevelId;
            self.all.push(Level { indentation, parent: level, child: 0 });
            self.all[level as usize].child = child;
        }
        (lines.level, lines.target) = (child, child);
        Ok(true)
    }

    /// Puts a new level in the place of `lines.target`, under copies of those that are open in it.
    #[cold]
    fn rebase(&mut self, lines: &mut Lines, new: Level) {
        let parents =
            core::iter::successors(Some(lines.level), |&id| Some(self.all[id as usize].parent));
        let inner = parents.take_while(|&id| id != lines.target).count();
        lines.target = self.all.len() as LevelId;
        lines.level = lines.target + inner as LevelId;
        // The copies are closed at once, so their own indentation does not matter.
        let copies = (lines.target..lines.level).map(|parent| Level { parent, ..new.clone() });
        self.all.extend([new.clone()].into_iter().chain(copies));
    }
}
