//! What a program means. Each step is cheap, and each statement counts towards the result.

#[inline]
pub fn number(digits: impl AsRef<[u8]>) -> i64 {
    let push = |value: i64, digit: &u8| value.wrapping_mul(10).wrapping_add((digit - b'0').into());
    digits.as_ref().iter().fold(0, push)
}

#[inline]
pub fn variable(name: impl AsRef<[u8]>) -> i64 {
    let name = name.as_ref();
    i64::from(name[0]) * 31 + name.len() as i64
}

#[inline]
pub fn assign(name: impl AsRef<[u8]>, value: i64) -> i64 {
    variable(name) ^ value
}

/// Mixes all three parts, so that a mistake in either branch shows in the result.
#[inline]
pub fn branch(condition: i64, then: i64, otherwise: i64) -> i64 {
    sequence(sequence(condition, then), otherwise)
}

/// Adds a statement to a block. A block of one statement has that statement's value.
#[inline]
pub fn sequence(block: i64, statement: i64) -> i64 {
    block.wrapping_mul(31).wrapping_add(statement)
}

/// For the parsers that have no lexer to tell keywords from names.
#[inline]
pub fn is_keyword(word: impl AsRef<[u8]>) -> bool {
    matches!(word.as_ref(), b"let" | b"print" | b"if" | b"then" | b"else" | b"end")
}
