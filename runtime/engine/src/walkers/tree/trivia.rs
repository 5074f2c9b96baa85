//! Giving each match of a named skip a leaf of its own. The parser never sees those, so the gaps between
//! its tokens are read again.

use alloc::vec;
use alloc::vec::Vec;

use super::parts::{Parts, TRIVIA};
use crate::cursor::text::Lexer;
use crate::lexer::automaton::{Accept, Trivia};
use crate::lexer::dead_ends::DeadEnds;
use crate::lexer::origin;
use crate::token::lexemes::Lexemes;
use crate::token::{INVALID, Lexeme, Token, UNREAD, set};

/// The named skips are numbered after the grammar's `count` tokens.
pub(super) fn add(parts: &mut Parts, text: &str, lexer: Lexer, trivia: &Trivia, count: usize) {
    let automaton = lexer.automaton;
    // A contextual lexer is allowed only skips here, as no token was read in these gaps. `INVALID` stands for them.
    let mut allowed = vec![0; count.div_ceil(64)];
    set(&mut allowed, INVALID, true);
    if lexer.layout.newline != UNREAD {
        set(&mut allowed, lexer.layout.newline, true);
    }
    let allowed = if automaton.alive.is_empty() { None } else { Some(&allowed[..]) };
    let may_start = |byte: &u8| !byte.is_ascii() || trivia.first_bytes >> byte & 1 != 0;
    let (mut tokens, mut dead_ends) = (Lexemes::default(), DeadEnds::default());
    let (mut at, mut moved) = (origin(text), Vec::with_capacity(parts.tokens.len()));
    tokens.reserve(parts.tokens.len(), 0, 0);
    for lexeme in parts.tokens.iter_from(0) {
        while text.as_bytes().get(at..lexeme.start).is_some_and(|gap| gap.iter().any(may_start)) {
            let Ok((accept, end)) = automaton.longest(text, at, allowed, Some(&mut dead_ends))
            else {
                break;
            };
            let end = automaton.finish(text, at, end, accept).1.min(lexeme.start);
            if let Accept::Skip(own) | Accept::Scan(own, None) = accept
                && let Some(index) = trivia.skips.iter().position(|skip| skip.pattern == own)
            {
                tokens.extend(&[Lexeme::new(TRIVIA | (count + index) as Token, at, end)]);
            }
            at = end;
        }
        moved.push(tokens.len() as u32);
        tokens.extend(&[lexeme]);
        at = at.max(lexeme.end);
    }
    for node in &mut parts.nodes {
        let end = node.end.checked_sub(1).map_or(0, |last| moved[last as usize] + 1);
        (node.first, node.end) = (moved[node.first as usize].min(end), end);
    }
    parts.tokens = tokens;
}
