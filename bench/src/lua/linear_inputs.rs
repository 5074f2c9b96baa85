//! Lua texts of any size, most of them broken in a way that tempts a parser to scan twice.

use crate::harness::random::Random;

#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    /// The first half of the text is this again and again, unless it is empty.
    start: &'static str,
    /// The rest is a random sequence of these.
    pieces: &'static [&'static str],
}

impl Shape {
    pub fn text(&self, size: usize) -> String {
        let start = self.start.repeat(size.checked_div(2 * self.start.len()).unwrap_or(0));
        let rest = Random(4).fill(size - start.len(), |random| random.pick(self.pieces).to_owned());
        if start.is_empty() { rest } else { format!("x = {start}{rest}") }
    }
}

#[rustfmt::skip]
pub const SHAPES: [Shape; 9] = [
    Shape {
        name: "valid",
        start: "",
        pieces: &[
            "function area(shape, scale)\n  return shape.width * shape.height * scale ^ 2\nend\n",
            "for index, item in ipairs(items) do\n  total = total + item:weight(index)\nend\n",
            "if count >= 10 and not done then\n  print(\"many: \" .. count)\nelse\n  stop()\nend\n",
            "config = { name = 'demo', sizes = { 1, 2.5, 0x10 }, [key] = [[text]] } -- defaults\n",
        ],
    },
    Shape {
        name: "random tokens",
        start: "",
        pieces: &[
            "if ", "then ", "else ", "end\n", "function ", "local ", "return ", "for ", "in ",
            "do ", "while ", "repeat ", "until ", "not ", "nil ", "name ", "42 ", "'text' ", "( ",
            ") ", "{ ", "} ", "[ ", "] ", "= ", "== ", "+ ", "- ", ".. ", ". ", ": ", ", ", ";\n",
        ],
    },
    Shape { name: "only openers", start: "", pieces: &["( ", "{ ", "do ", "function() ", "if x then\n"] },
    Shape { name: "only closers", start: "", pieces: &[") ", "} ", "] ", "end\n", "until "] },
    Shape {
        name: "one line, many errors",
        start: "",
        pieces: &["x = = 1; ", "f(a b); ", "t = { 1, , 'é' }; ", "y = 2 @ 3; ", "z = 4; "],
    },
    Shape {
        name: "unterminated strings",
        start: "",
        pieces: &["x = \"no end\n", "y = 'no end\n"],
    },
    Shape {
        name: "unterminated long comments",
        start: "",
        pieces: &["x = 1 --[[ no end\n", "y = 2 --[==[ no end ]=]\n"],
    },
    Shape {
        name: "lines that lack an `end`",
        start: "",
        pieces: &["function f()\n  if x then\n    y()\nend\n", "if x then\n  y()\n", "z()\n"],
    },
    // Each `^` leaves rules on the stack that can be empty, and `then` can come after none of them.
    Shape { name: "a deep stack, then junk", start: "a ^ ", pieces: &["then ", ") ^ a ", "] "] },
];
