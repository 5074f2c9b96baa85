//! The primitives that generated readers call. Most skip a run of bytes many at a time, for lexer states that
//! loop on themselves.
//!
//! A class of bytes is given as a few inclusive ranges of ASCII, which are constants after inlining.

/// The offset of the first byte at or after `at` that is in none of the ranges.
#[inline(always)]
pub fn skip_while<const N: usize>(text: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    skip::<N, true>(text, at, ranges)
}

/// The offset of the first byte at or after `at` that is in one of the ranges.
#[inline(always)]
pub fn skip_until<const N: usize>(text: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    skip::<N, false>(text, at, ranges)
}

/// For a class of many ranges: the offset of the first byte whose entry is 0.
#[inline(always)]
pub fn skip_table(text: &[u8], mut at: usize, class: &[u8; 256]) -> usize {
    while at < text.len() && class[usize::from(text[at])] != 0 {
        at += 1;
    }
    at
}

/// The byte at `at`. At the end of the text it is 255, which UTF-8 never has.
#[inline(always)]
pub fn byte_at(text: &[u8], at: usize) -> u8 {
    if at < text.len() { text[at] } else { u8::MAX }
}

/// Skips one space at `at`, if there is one, and returns the new offset and the byte there. It is
/// branch-free, for languages in which the processor cannot predict whether a space comes.
#[inline(always)]
pub fn after_space(text: &[u8], at: usize) -> (usize, u8) {
    // Two slices of one length need one bounds check.
    let seconds = text.get(1..).unwrap_or(&[]);
    let (Some(&first), Some(&second)) = (text[..seconds.len()].get(at), seconds.get(at)) else {
        return (at, byte_at(text, at));
    };
    let is_space = first == b' ';
    (at + usize::from(is_space), core::hint::select_unpredictable(is_space, second, first))
}

/// Whether `text[at..]` starts with `bytes`.
#[inline(always)]
pub fn starts_with_at<const N: usize>(text: &[u8], at: usize, bytes: &[u8; N]) -> bool {
    text.get(at..).and_then(<[u8]>::first_chunk) == Some(bytes)
}

/// False if the character at `at` is sure not to be a letter, a digit or `_`.
#[inline(always)]
pub fn may_be_word(text: &[u8], at: usize) -> bool {
    matches!(text.get(at), Some(b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' | 128..))
}

/// Runs a user's scanner after the opener `text[start..at]`, and returns the end of the token. None if the
/// scanner fails, or ends inside a character.
#[inline]
pub fn scanned(
    text: &str,
    start: usize,
    at: usize,
    scan: impl Fn(&str, &str) -> Option<usize>,
) -> Option<usize> {
    let (matched, rest) = text.get(start..at).zip(text.get(at..))?;
    scan(matched, rest).filter(|&length| rest.is_char_boundary(length)).map(|length| at + length)
}

#[inline(always)]
fn skip<const N: usize, const INSIDE: bool>(
    text: &[u8],
    at: usize,
    ranges: [(u8, u8); N],
) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    return by_vectors::<N, INSIDE>(text, at, ranges);
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    return by_words::<N, INSIDE>(text, at, ranges);
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
#[inline(always)]
fn by_vectors<const N: usize, const INSIDE: bool>(
    text: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
) -> usize {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
        _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
    };
    while at < text.len().saturating_sub(15) {
        // SAFETY: the `cfg` above guarantees SSE2. The one load needs no alignment, and the loop's
        // condition puts its 16 bytes inside `text`.
        let inside = unsafe {
            let bytes = _mm_loadu_si128(text.as_ptr().add(at).cast());
            let mut inside = _mm_setzero_si128();
            for (low, high) in ranges {
                let hits = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
                } else {
                    // SSE2 compares only signed bytes, so move the range down to start at -128.
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(0x80u8.wrapping_sub(low) as i8));
                    _mm_cmplt_epi8(moved, _mm_set1_epi8((high - low).wrapping_add(0x81) as i8))
                };
                inside = _mm_or_si128(inside, hits);
            }
            _mm_movemask_epi8(inside) as u32
        };
        let stops = if INSIDE { inside ^ 0xffff } else { inside };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += 16;
    }
    by_bytes::<N, INSIDE>(text, at, ranges)
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
fn by_words<const N: usize, const INSIDE: bool>(
    text: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    const HIGH_BITS: u64 = 0x80 * ONES;
    while let Some(chunk) = text.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        let word = u64::from_le_bytes(*chunk);
        // With its top bit cleared, no byte carries into the next.
        let low_bits = word & !HIGH_BITS;
        let mut inside = 0;
        for (low, high) in ranges {
            let from_low = low_bits + u64::from(0x80 - low) * ONES;
            let past_high = low_bits + u64::from(0x7f - high) * ONES;
            inside |= from_low & !past_high & !word;
        }
        let stops = if INSIDE { !inside } else { inside } & HIGH_BITS;
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    by_bytes::<N, INSIDE>(text, at, ranges)
}

/// Only for the last few bytes of a text.
#[cold]
fn by_bytes<const N: usize, const INSIDE: bool>(
    text: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
) -> usize {
    while let Some(byte) = text.get(at)
        && ranges.iter().any(|&(low, high)| (low..=high).contains(byte)) == INSIDE
    {
        at += 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree<const INSIDE: bool>(ranges: [(u8, u8); 2]) {
        let inside = |byte: &u8| ranges.iter().any(|range| range.0 <= *byte && *byte <= range.1);
        let filler = (0..=255).find(|byte| inside(byte) == INSIDE).unwrap();
        for length in [0, 1, 7, 8, 9, 15, 16, 17, 33] {
            for place in 0..length {
                for byte in 0..=255 {
                    let mut text = alloc::vec![filler; length];
                    text[place] = byte;
                    let end = if inside(&byte) == INSIDE { length } else { place };
                    assert_eq!(skip::<2, INSIDE>(&text, 0, ranges), end);
                    assert_eq!(by_words::<2, INSIDE>(&text, 0, ranges), end);
                    assert_eq!(by_bytes::<2, INSIDE>(&text, 0, ranges), end);
                }
            }
        }
    }

    #[test]
    fn vectors_words_and_bytes_stop_at_the_same_place() {
        for ranges in [[(b'0', b'9'), (b'_', b'_')], [(0, 31), (127, 127)], [(0, 127), (0, 0)]] {
            agree::<true>(ranges);
            agree::<false>(ranges);
        }
    }
}
