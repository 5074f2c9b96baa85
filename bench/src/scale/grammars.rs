//! Programs around generated foresee grammars, whose entry rule is `start`.

#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    /// Numbers of productions, or of keywords for `unicode`.
    pub sizes: &'static [usize],
    pub is_ll1: bool,
    rules: fn(usize) -> String,
}

const SIZES: &[usize] = &[100, 300, 1000];

pub const SHAPES: [Shape; 5] = [
    Shape { name: "statements", sizes: SIZES, is_ll1: true, rules: |size| statements(size, 1) },
    Shape { name: "chain", sizes: SIZES, is_ll1: true, rules: |size| chain(size, 1) },
    Shape {
        name: "statement conflicts",
        sizes: SIZES,
        is_ll1: false,
        rules: |size| statements(size, 2),
    },
    Shape { name: "chain conflicts", sizes: SIZES, is_ll1: false, rules: |size| chain(size, 2) },
    Shape { name: "unicode", sizes: &[100], is_ll1: true, rules: unicode },
];

impl Shape {
    pub fn program(&self, size: usize) -> String {
        program(&(self.rules)(size))
    }
}

/// The floor under every other figure.
pub fn smallest() -> String {
    program(r#"pub start -> usize ::= "x" => { 1 };"#)
}

fn program(rules: &str) -> String {
    format!(
        r#"foresee::grammar! {{
            grammar Subject;
            {rules}
        }}

        fn main() {{
            let text = std::env::args().nth(1).unwrap();
            std::hint::black_box(Subject::start().parse(&text).ok());
        }}"#
    )
}

const EXPRESSIONS: &str = r#"
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    pub start -> usize ::= all:statement* => { all.iter().sum() };
    sum -> usize ::= a:product b:("+" product)* => { a + b.iter().sum::<usize>() };
    product -> usize ::= a:atom b:("*" atom)* => { a * b.iter().product::<usize>() };
    atom -> usize ::= n:NUMBER =>? { n.parse::<usize>() }
                    | n:NAME => { n.len() }
                    | "-" a:atom => { a.wrapping_neg() }
                    | "(" sum ")";
"#;
const EXPRESSION_PRODUCTIONS: usize = 7;

/// Many kinds of statement over one expression grammar. `sharing` kinds start with each keyword.
fn statements(size: usize, sharing: usize) -> String {
    let alternative = |index: usize| {
        let (body, value) = match index % 4 {
            0 => (r#"a:sum ";""#, "a"),
            1 => (r#"n:NAME "=" a:sum ";""#, "n.len() + a"),
            2 => (r#""[" all:separated(sum, ",") "]""#, "all.len()"),
            _ => (r#"a:sum "{" all:statement* "}""#, "a + all.len()"),
        };
        format!(r#""{}" {body} => {{ {value} + {index} }}"#, keyword(index / sharing))
    };
    let alternatives: Vec<_> = (0..size - EXPRESSION_PRODUCTIONS).map(alternative).collect();
    format!("{EXPRESSIONS} statement -> usize ::= {};", alternatives.join("\n | "))
}

/// Rules that each take a keyword or defer to the next, so that FIRST sets grow along the chain.
/// `sharing` rules take each keyword.
fn chain(size: usize, sharing: usize) -> String {
    let links = size / 2 - 1;
    let link = |index: usize| {
        let (keyword, next) = (keyword(index / sharing), index + 1);
        format!(
            r#"link{index} -> usize ::= "{keyword}" n:NUMBER => {{ n.len() + {index} }}
                                      | a:link{next} => {{ a ^ {index} }};
            "#
        )
    };
    format!(
        r#"token NUMBER = r"[0-9]+";
        pub start -> usize ::= all:link0* => {{ all.iter().sum() }};
        {}
        link{links} -> usize ::= n:NUMBER => {{ n.len() }};"#,
        (0..links).map(link).collect::<String>()
    )
}

/// Keywords that the lexer must tell from identifiers in any script.
fn unicode(keywords: usize) -> String {
    let alternative = |index| format!("| \"{}\" => {{ {index} }}\n", keyword(index));
    format!(
        r#"token NAME = r"\p{{XID_Start}}\p{{XID_Continue}}*";
        pub start -> usize ::= all:word* => {{ all.iter().sum() }};
        word -> usize ::= n:NAME => {{ n.len() }} {};"#,
        (0..keywords).map(alternative).collect::<String>()
    )
}

/// A different word for each index. Like real keywords, and unlike `k1`, `k2`…, they share little.
fn keyword(index: usize) -> String {
    const SYLLABLES: [&str; 16] = [
        "ba", "cor", "de", "el", "fi", "gan", "ho", "in", "ju", "lo", "mer", "nu", "pa", "re",
        "st", "tu",
    ];
    // An odd factor permutes the 4,096 words of three syllables.
    let code = index * 1237;
    [code, code >> 4, code >> 8].map(|digit| SYLLABLES[digit % 16]).concat()
}
