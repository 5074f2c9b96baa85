//! What the compiler and the runtime must agree on, beyond the names of the tables' fields, which rustc
//! checks in every expansion. Both crates have this file, and a test keeps the two the same.

/// The token for the end of input.
pub(crate) const END: u16 = 0;
/// The token for text that is no token.
pub(crate) const INVALID: u16 = 1;
/// The first token that the grammar's author wrote.
pub(crate) const FIRST_TOKEN: u16 = 2;
/// In place of a token: it has not been read yet, or a reader cannot tell.
pub(crate) const UNREAD: u16 = 0xffff;

/// The state of the fused table that waits for the end of input.
pub(crate) const ACCEPT_STATE: u16 = 0;
/// As a cell's next state: pop one. Among its pushes: none.
pub(crate) const RETURN: u16 = 0x7fff;
/// Marks a pushed state that matches no more input. It adds no depth, and `check` leaves it out.
pub(crate) const ONLY_ACTIONS: u16 = 0x8000;

/// Where the first entry point waits for the end of input in the textbook tables, as they all do.
pub(crate) const AT_END: u32 = 1;
/// The most tokens that a table may look at.
pub(crate) const MAX_LOOKAHEAD: usize = 4;

/// In typed views, a label goes to the rules and named tokens under it, or else to the literals.
pub(crate) const TO_NAMES: u8 = 1;
pub(crate) const TO_LITERALS: u8 = 2;
/// Beside those: there is some label, so nothing under it is known by its own name.
pub(crate) const LABELLED: u8 = 4;

/// In a grammar that asks for `line_break` or `touching`, each token has a *twin* for where that holds, and
/// the tables tell twins apart as they do any tokens. A twin's number is its token's plus one of these
/// offsets. An offset is 0 if the grammar does not ask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Twins {
    /// How many tokens there are without their twins, or 0 if they have none.
    pub count: u16,
    pub line_break: u16,
    pub touching: u16,
}

impl Twins {
    #[inline(always)]
    pub(crate) fn exist(self) -> bool {
        self.count != 0
    }

    /// The token of which this one is a twin, or else itself.
    #[inline(always)]
    pub(crate) fn plain(self, token: u16) -> u16 {
        token.checked_rem(self.count).unwrap_or(token)
    }

    /// A plain token, and then its twins.
    pub(crate) fn of(self, token: u16) -> impl Iterator<Item = u16> + Clone {
        let twins = [self.line_break, self.touching].into_iter().filter(|&offset| offset != 0);
        [0].into_iter().chain(twins).map(move |offset| token + offset)
    }

    /// What to write after a plain token's name, if `holds` takes only some of it and its twins.
    pub(crate) fn qualifier(self, token: u16, holds: &dyn Fn(u16) -> bool) -> &'static str {
        match [self.touching, 0, self.line_break].map(|offset| holds(token + offset)) {
            [false, false, true] => "[line_break]",
            [true, true, false] => "[!line_break]",
            [true, false, false] => "[touching]",
            [false, true, true] => "[!touching]",
            [false, true, false] => "[!(touching|line_break)]",
            [true, false, true] => "[touching|line_break]",
            [true, true, true] | [false, false, false] => "",
        }
    }
}

/// The first eight bytes of a keyword, little-endian.
pub(crate) fn keyword_head(word: &[u8]) -> u64 {
    word.iter().take(8).rev().fold(0, |head, &byte| head << 8 | u64::from(byte))
}

/// Where the search for a keyword starts, before it is wrapped to the table's size.
#[inline(always)]
pub(crate) fn keyword_slot(head: u64, length: usize, multiplier: u64) -> usize {
    (head.wrapping_add(length as u64).wrapping_mul(multiplier) >> 48) as usize
}
