//! The `ladder` section: fifteen levels of operators, as a rule for each and as one rule with precedence.

use crate::Result;
use crate::harness::contender::Contender;
use crate::harness::race::{Input, Race, Unit};
use crate::harness::random::Random;
use crate::options::Options;

const OPERATORS: [&str; 15] =
    ["||", "&&", "|", "^", "&", "==", "<", "<<", "..", "+", "%", "*", "?", "@", "#"];

foresee::grammar! {
    #![left_recursive]
    grammar Ladder;
    token ATOM = r"[a-z0-9]+";

    pub block -> u64 ::= all:(e0 ";")* => { all.into_iter().fold(0, u64::wrapping_add) };
    e0 -> u64 ::= a:e0 "||" b:e1 => { a.wrapping_mul(3) ^ b } | e1;
    e1 -> u64 ::= a:e1 "&&" b:e2 => { a.wrapping_mul(4) ^ b } | e2;
    e2 -> u64 ::= a:e2 "|" b:e3 => { a.wrapping_mul(5) ^ b } | e3;
    e3 -> u64 ::= a:e3 "^" b:e4 => { a.wrapping_mul(6) ^ b } | e4;
    e4 -> u64 ::= a:e4 "&" b:e5 => { a.wrapping_mul(7) ^ b } | e5;
    e5 -> u64 ::= a:e5 "==" b:e6 => { a.wrapping_mul(8) ^ b } | e6;
    e6 -> u64 ::= a:e6 "<" b:e7 => { a.wrapping_mul(9) ^ b } | e7;
    e7 -> u64 ::= a:e7 "<<" b:e8 => { a.wrapping_mul(10) ^ b } | e8;
    e8 -> u64 ::= a:e8 ".." b:e9 => { a.wrapping_mul(11) ^ b } | e9;
    e9 -> u64 ::= a:e9 "+" b:e10 => { a.wrapping_mul(12) ^ b } | e10;
    e10 -> u64 ::= a:e10 "%" b:e11 => { a.wrapping_mul(13) ^ b } | e11;
    e11 -> u64 ::= a:e11 "*" b:e12 => { a.wrapping_mul(14) ^ b } | e12;
    e12 -> u64 ::= a:e12 "?" b:e13 => { a.wrapping_mul(15) ^ b } | e13;
    e13 -> u64 ::= a:e13 "@" b:e14 => { a.wrapping_mul(16) ^ b } | e14;
    e14 -> u64 ::= a:e14 "#" b:e15 => { a.wrapping_mul(17) ^ b } | e15;
    e15 -> u64 ::= atom:ATOM => { atom.len() as u64 } | "(" e0 ")";
}

foresee::grammar! {
    #![left_recursive]
    grammar Precedence;
    token ATOM = r"[a-z0-9]+";

    pub block -> u64 ::= all:(e0 ";")* => { all.into_iter().fold(0, u64::wrapping_add) };
    e0 -> u64 ::= atom:ATOM => { atom.len() as u64 } | "(" e0 ")"
        | #[left(1)] a:e0 "||" b:e0 => { a.wrapping_mul(3) ^ b }
        | #[left(2)] a:e0 "&&" b:e0 => { a.wrapping_mul(4) ^ b }
        | #[left(3)] a:e0 "|" b:e0 => { a.wrapping_mul(5) ^ b }
        | #[left(4)] a:e0 "^" b:e0 => { a.wrapping_mul(6) ^ b }
        | #[left(5)] a:e0 "&" b:e0 => { a.wrapping_mul(7) ^ b }
        | #[left(6)] a:e0 "==" b:e0 => { a.wrapping_mul(8) ^ b }
        | #[left(7)] a:e0 "<" b:e0 => { a.wrapping_mul(9) ^ b }
        | #[left(8)] a:e0 "<<" b:e0 => { a.wrapping_mul(10) ^ b }
        | #[left(9)] a:e0 ".." b:e0 => { a.wrapping_mul(11) ^ b }
        | #[left(10)] a:e0 "+" b:e0 => { a.wrapping_mul(12) ^ b }
        | #[left(11)] a:e0 "%" b:e0 => { a.wrapping_mul(13) ^ b }
        | #[left(12)] a:e0 "*" b:e0 => { a.wrapping_mul(14) ^ b }
        | #[left(13)] a:e0 "?" b:e0 => { a.wrapping_mul(15) ^ b }
        | #[left(14)] a:e0 "@" b:e0 => { a.wrapping_mul(16) ^ b }
        | #[left(15)] a:e0 "#" b:e0 => { a.wrapping_mul(17) ^ b };
}

pub fn run(options: &Options) -> Result {
    Race {
        title: "Fifteen levels",
        unit: Unit::MegabytesPerSecond,
        inputs: &[block("few operators", 2), block("many operators", 6)],
        edge_cases: &["a + b * c || (d & e);", "a + ;"],
        contenders: vec![
            Contender::new("precedence", |text| Precedence::block().parse(text).ok()),
            Contender::new("ladder", |text| Ladder::block().parse(text).ok()),
        ],
    }
    .run(options)
}

/// An expression has fewer operators than `most`, beside those in its parentheses.
fn block(name: &str, most: usize) -> Input {
    let (random, mut text) = (&mut Random(1), String::new());
    while text.len() < 1 << 20 {
        text += &(expression(random, most, 3) + ";\n");
    }
    Input::single(name, text)
}

fn expression(random: &mut Random, most: usize, depth: usize) -> String {
    let mut text = String::new();
    for index in 0..=random.below(most) {
        if index > 0 {
            text += &format!(" {} ", random.pick(&OPERATORS));
        }
        if depth > 0 && random.below(7) == 0 {
            text += &format!("({})", expression(random, most, depth - 1));
        } else {
            text += random.pick(&["12", "abc", "x", "7"]);
        }
    }
    text
}
