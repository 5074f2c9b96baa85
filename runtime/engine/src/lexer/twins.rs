//! Choosing among a token and its [twins](Twins) by the gap before it.

use core::ops::Range;

use crate::format::Twins;
use crate::token::{Token, has, set};

/// What to add to a token to get its twin for `gap`, the skipped text before it.
#[inline]
pub(crate) fn offset(twins: Twins, text: &str, gap: Range<usize>) -> Token {
    match text.as_bytes().get(gap).unwrap_or_default() {
        [] => twins.touching,
        skipped
            if twins.line_break != 0
                && skipped.iter().any(|byte| matches!(byte, b'\n' | b'\r')) =>
        {
            twins.line_break
        }
        _ => 0,
    }
}

/// Sets `plain` to the tokens whose twin at `offset` is in `with_twins`. Without an offset, any twin counts.
#[inline]
pub(crate) fn to_plain_set(
    twins: Twins,
    with_twins: &[u64],
    offset: Option<Token>,
    plain: &mut [u64],
) {
    let offsets = offset.map_or([0, twins.line_break, twins.touching], |offset| [offset; 3]);
    for token in 0..twins.count {
        set(plain, token, offsets.iter().any(|offset| has(with_twins, token + offset)));
    }
}
