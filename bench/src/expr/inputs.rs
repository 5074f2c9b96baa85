//! Programs in the expression language.

use crate::harness::race::Input;
use crate::harness::random::Random;

#[rustfmt::skip]
pub const EDGE_CASES: &[&str] = &[
    // Valid.
    "print 9-4-3;", "print-!-2*3;", "print 1<2==1;", "print 6|3^5+1&7;", " let letter=(iffy) ; ",
    "print 99999999999999999999;", "if 1 then print 2; print 3; else print 4; end print 5;",
    // Invalid.
    "", "print 1", "print;", "print 1 +;", "print (1;", "print 1 2;", "print 1 = 2;", "printx;",
    "let if = 1;", "letx = 1;", "let x == 1;", "print end;", "if 1 then print 2; end",
];

// Some names start with a keyword, which a parser must not cut off.
const NAMES: &[&str] = &[
    "i",
    "n",
    "x",
    "y",
    "x1",
    "count",
    "total",
    "index",
    "width",
    "offset",
    "row_length",
    "maxDepth",
    "_scale",
    "letter",
    "printed",
    "ending",
];
// Repeats are weights. Comparisons are rare, because they flatten a value to 0 or 1.
const INFIXES: &[&str] =
    &["+", "+", "+", "+", "-", "-", "-", "*", "*", "*", "*", "&", "|", "^", "<", "=="];

pub fn program() -> Input {
    Input::single("program", Random(3).fill(1 << 20, |random| statement(random, 0)))
}

fn statement(random: &mut Random, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let value = expression(random, 0);
    match random.below(8) {
        0 if depth < 3 => {
            let (then, otherwise) = (block(random, depth + 1), block(random, depth + 1));
            format!("{indent}if {value} then\n{then}{indent}else\n{otherwise}{indent}end\n")
        }
        1 | 2 => format!("{indent}print {value};\n"),
        _ => format!("{indent}let {} = {value};\n", random.pick(NAMES)),
    }
}

fn block(random: &mut Random, depth: usize) -> String {
    let count = 1 + random.below(3);
    random.join(count, "", |random| statement(random, depth))
}

fn expression(random: &mut Random, depth: usize) -> String {
    let mut text = operand(random, depth);
    for _ in 0..=random.below(4) {
        text += &format!(" {} {}", random.pick(INFIXES), operand(random, depth));
    }
    text
}

fn operand(random: &mut Random, depth: usize) -> String {
    match random.below(12) {
        0 | 1 if depth < 4 => format!("({})", expression(random, depth + 1)),
        2 => format!("{}{}", random.pick(&["-", "!"]), operand(random, depth)),
        3 | 4 => random.below(10).to_string(),
        5 | 6 => random.below(10_000).to_string(),
        _ => random.pick(NAMES).to_owned(),
    }
}
