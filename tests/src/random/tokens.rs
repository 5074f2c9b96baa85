//! Random sets of tokens, and texts for them.

use super::Random;

const LETTERS: [&str; 13] = ["=", "a", "a", "b", "b", "c", "A", "0", "-", " ", "\n", "é", "𝄞"];
const CLASSES: [&str; 10] =
    ["[a-c]", "[ab0]", "[^a]", "[^\\n-]", ".", "\\w", "\\d", "[a-zé]", "[ac0A_\\n-]", "(?i:a)"];

/// The tokens are `T0`, `T1` and so on. An earlier regex has the higher priority.
#[derive(Debug)]
pub struct TokenSet {
    pub patterns: Vec<Pattern>,
    pub keeps_whitespace: bool,
    pub ignores_case: bool,
}

#[derive(Debug)]
pub struct Pattern {
    pub text: String,
    pub is_regex: bool,
    pub is_skipped: bool,
}

impl TokenSet {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let patterns = (0..2 + random.below(5)).map(|index| {
            let is_regex = !random.one_in(3);
            let text = if is_regex {
                format!("{}{}", regex(random, 0), regex(random, 3))
            } else {
                (0..1 + random.below(3)).map(|_| random.pick(&LETTERS)).collect()
            };
            Pattern { text, is_regex, is_skipped: index > 0 && random.one_in(6) }
        });
        let mut patterns: Vec<Pattern> = patterns.collect();
        // Many tokens of one byte get code of their own.
        if random.one_in(2) {
            let single =
                |symbol: char| Pattern { text: symbol.into(), is_regex: false, is_skipped: false };
            patterns.extend("+*/()<>=!".chars().map(single));
        }
        Self { patterns, keeps_whitespace: random.one_in(3), ignores_case: random.one_in(4) }
    }

    pub fn source(&self) -> String {
        let mut text = String::from("#![allow(unused, no_effect)]");
        text += if self.keeps_whitespace { "#![keep_whitespace]" } else { "" };
        text += if self.ignores_case { "#![ignore_case]" } else { "" };
        text += "pub grammar G; start ::= T0;";
        for (index, Pattern { text: pattern, is_regex, is_skipped }) in
            self.patterns.iter().enumerate()
        {
            let subject =
                if *is_skipped { "skip".to_string() } else { format!("token T{index} =") };
            text += &if *is_regex {
                format!("\n#[priority({})] {subject} r\"{pattern}\";", 9 - index)
            } else {
                format!("\n{subject} {pattern:?};")
            };
        }
        text
    }
}

/// It has runs that are longer than a vector scan.
pub fn text(random: &mut Random) -> String {
    let runs = (0..1 + random.below(7))
        .map(|_| random.pick(&LETTERS).repeat(random.pick(&[1, 1, 1, 1, 2, 3, 9, 18])));
    runs.collect()
}

fn regex(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return if random.one_in(2) { random.pick(&LETTERS) } else { random.pick(&CLASSES) }.into();
    }
    let [a, b] = [(); 2].map(|()| {
        let inner = random.below(depth);
        regex(random, inner)
    });
    match random.below(7) {
        0 => format!("({a}|{b})"),
        1 => format!("({a})?"),
        2 => format!("({a})*"),
        3 => format!("({a})+"),
        4 => format!("({a}|{b})*"),
        5 => format!("({a}){{1,2}}"),
        _ => format!("{a}{b}"),
    }
}
