//! Random grammars with any mix of options and attributes. Most of them are wrong.

use super::Random;

const OPTIONS: [(&str, usize); 13] = [
    ("left_recursive", 2),
    ("left_factor", 2),
    ("lookahead(*)", 3),
    ("lookahead(2)", 12),
    ("lookahead(4)", 12),
    ("contextual", 4),
    ("ignore_case", 12),
    ("keep_whitespace", 12),
    ("recursive_descent", 6),
    ("typed(ast)", 5),
    ("info_only", 16),
    ("allow(ambiguous)", 8),
    ("deny(unused)", 30),
];
const DECLARATIONS: [&str; 10] = [
    r#"soft "a", "b" as NAME;"#,
    r#"reserved "a" from NAME;"#,
    "layout NL;",
    r#"layout NL joined by "(";"#,
    "layout NL, IN, OUT;",
    r##"skip COMMENT = r"#.*";"##,
    r#"#[no_skip] token TEXT = r"[^a(]+";"#,
    r#"token HEX = r"[0-9a-f]+";"#,
    r#"#[priority(1)] token SHORT = r"[a-c]";"#,
    r#"token LONG = "[[" => scan;"#,
];
const OF_RULES: [&str; 10] = [
    "#[left_recursive]",
    "#[left_factor]",
    "#[greedy]",
    "#[greedy]",
    "#[lookahead(3)]",
    "#[lookahead(*)]",
    "#[label(\"a thing\")]",
    "#[recover(Default::default())]",
    "pub",
    "pub",
];
const TOKENS: [&str; 9] =
    ["\"a\"", "\"a\"", "\"b\"", "\"+\"", "\"-\"", "\"(\"", "\")\"", "\",\"", "NAME"];
const CONDITIONS: [&str; 6] =
    ["!\"a\"", "&(\"b\" | $)", "!line_break", "&touching", "&line_break", "!NAME"];

struct Writer {
    random: Random,
    rules: usize,
    /// The tokens that the declarations add.
    declared: Vec<&'static str>,
    is_typed: bool,
}

/// The inside of a `grammar!`.
pub fn source(seed: u64) -> String {
    let (mut random, mut text) = (Random::new(seed), String::new());
    for (option, odds) in OPTIONS {
        if random.one_in(odds) && !(option.starts_with("look") && text.contains("look")) {
            text += &format!("#![{option}] ");
        }
    }
    text += "grammar G; token NAME = r\"[a-z]+\";";
    text.extend(DECLARATIONS.into_iter().filter(|_| random.one_in(12)));
    let names = ["NL", "IN", "OUT", "TEXT", "HEX", "SHORT", "LONG"];
    let declared = names.into_iter().filter(|name| text.contains(name)).collect();
    let (rules, is_typed) = (1 + random.below(4), text.contains("typed"));
    let mut writer = Writer { random, rules, declared, is_typed };
    for rule in 0..rules {
        text += &writer.rule(rule);
    }
    text + "\npair(X) ::= \"(\" X X? \")\";"
}

impl Writer {
    fn rule(&mut self, rule: usize) -> String {
        let mut text = String::from("\n");
        if self.is_typed && self.random.one_in(4) {
            text += self.random.pick(&["#[inline] ", "#[part_of(r0)] ", "#[part_of(r1)] "]);
        }
        if self.random.one_in(3) {
            text += self.random.pick(&OF_RULES);
        }
        let has_type = self.random.one_in(4);
        text += &format!(" r{rule} {} ::= ", if has_type { "-> u8" } else { "" });
        let count = 1 + self.random.below(4);
        let has_levels = self.random.one_in(4);
        let alternatives = (0..count).map(|index| {
            let mut text =
                if has_levels && index + 1 < count { self.operator(rule) } else { self.items(2) };
            if self.is_typed && self.random.one_in(4) {
                text = format!("#[node(N{})] {text}", self.random.below(3));
            }
            match (has_type || self.random.one_in(10), self.random.below(30)) {
                (true, 0..10) => text + " @span =>? { f(span) }",
                (true, 10..29) => text + " => { 0 }",
                (false, 0) => text + " $",
                _ => text,
            }
        });
        text + &Vec::from_iter(alternatives).join(" | ") + ";"
    }

    fn operator(&mut self, rule: usize) -> String {
        let (level, operator) = (self.random.below(3), self.item(1));
        let fixity = self.random.pick(&["left", "left", "right", "nonassoc", "prefix", "postfix"]);
        let more = if self.random.one_in(5) { self.item(1) } else { String::new() };
        let body = match fixity {
            "prefix" => format!("{operator} {more} r{rule}"),
            "postfix" => format!("r{rule} {operator} {more}"),
            _ => format!("r{rule} {operator} {more} r{rule}"),
        };
        format!("#[{fixity}({level})] {body}")
    }

    fn items(&mut self, depth: usize) -> String {
        let count = self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3]);
        let items =
            (0..count).map(|index| match self.random.one_in(if depth == 2 { 8 } else { 60 }) {
                true => format!("v{index}:{}", self.item(depth)),
                false => self.item(depth),
            });
        Vec::from_iter(items).join(" ")
    }

    fn item(&mut self, depth: usize) -> String {
        let greedy = if self.random.one_in(5) { "#[greedy] " } else { "" };
        match self.random.below(if depth == 0 { 12 } else { 19 }) {
            0 if !self.declared.is_empty() => self.random.pick(&self.declared).into(),
            0..8 => self.random.pick(&TOKENS).into(),
            8..12 => format!("r{}", self.random.below(self.rules)),
            12 => self.random.pick(&CONDITIONS).into(),
            13 | 14 => format!("{greedy}({})?", self.item(depth - 1)),
            15 => format!("{greedy}({}){}", self.item(depth - 1), self.random.pick(&['*', '+'])),
            16 => format!(" ({} | {})", self.items(depth - 1), self.items(depth - 1)),
            17 => {
                let list = self.random.pick(&["separated", "separated1", "trailing", "trailing1"]);
                format!("{greedy}{list}({}, {})", self.item(depth - 1), self.item(0))
            }
            _ => format!("{}({})", self.random.pick(&["pair", "spanned"]), self.item(depth - 1)),
        }
    }
}
