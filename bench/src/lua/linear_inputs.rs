//! Lua texts of any size, most of them broken in a way that tempts a parser to scan twice.

use crate::harness::random::Random;

#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    /// The text is a random sequence of these.
    pieces: &'static [&'static str],
}

impl Shape {
    pub fn text(&self, size: usize) -> String {
        Random(4).fill(size, |random| random.pick(self.pieces).to_owned())
    }
}

#[rustfmt::skip]
pub const SHAPES: [Shape; 7] = [
    Shape {
        name: "valid",
        pieces: &[
            "function area(shape, scale)\n  return shape.width * shape.height * scale ^ 2\nend\n",
            "for index, item in ipairs(items) do\n  total = total + item:weight(index)\nend\n",
            "if count >= 10 and not done then\n  print(\"many: \" .. count)\nelse\n  stop()\nend\n",
            "config = { name = 'demo', sizes = { 1, 2.5, 0x10 }, [key] = [[text]] } -- defaults\n",
        ],
    },
    Shape {
        name: "random tokens",
        pieces: &[
            "if ", "then ", "else ", "end\n", "function ", "local ", "return ", "for ", "in ",
            "do ", "while ", "repeat ", "until ", "not ", "nil ", "name ", "42 ", "'text' ", "( ",
            ") ", "{ ", "} ", "[ ", "] ", "= ", "== ", "+ ", "- ", ".. ", ". ", ": ", ", ", ";\n",
        ],
    },
    Shape { name: "only openers", pieces: &["( ", "{ ", "do ", "function() ", "if x then\n"] },
    Shape { name: "only closers", pieces: &[") ", "} ", "] ", "end\n", "until "] },
    Shape {
        name: "one line, many errors",
        pieces: &["x = = 1; ", "f(a b); ", "t = { 1, , 'é' }; ", "y = 2 @ 3; ", "z = 4; "],
    },
    Shape { name: "unterminated strings", pieces: &["x = \"no end\n", "y = 'no end\n"] },
    Shape {
        name: "unterminated long comments",
        pieces: &["x = 1 --[[ no end\n", "y = 2 --[==[ no end ]=]\n"],
    },
];
