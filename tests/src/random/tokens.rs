//! Random sets of tokens, and texts for them.

use super::Random;

const LETTERS: [&str; 13] = ["=", "a", "a", "b", "b", "c", "A", "0", "-", " ", "\n", "é", "𝄞"];
const CLASSES: [&str; 10] =
    ["[a-c]", "[ab0]", "[^a]", "[^\\n-]", ".", "\\w", "\\d", "[a-zé]", "[ac0A_\\n-]", "(?i:a)"];

/// The names of the tokens that `layout` declares.
pub const NEWLINE: char = 'x';
pub const INDENT: char = 'y';
pub const DEDENT: char = 'z';

/// All that a grammar says about reading text. The name of each token is one letter.
#[derive(Clone, Debug, Default)]
pub struct TokenSet {
    pub patterns: Vec<Pattern>,
    /// These are `F0`, `F1` and so on. Each may use the ones before it.
    pub fragments: Vec<String>,
    pub keeps_whitespace: bool,
    pub ignores_case: bool,
    pub is_contextual: bool,
    /// A token, and the words that it never is.
    pub reserved: Option<(char, Vec<String>)>,
    /// A token, and the literal that may stand for it.
    pub soft: Option<(char, char)>,
    /// None, one or all of `NEWLINE`, `INDENT` and `DEDENT`.
    pub layout: &'static [char],
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    /// None for skipped text.
    pub name: Option<char>,
    pub text: String,
    pub is_regex: bool,
    pub priority: usize,
    pub no_skip: bool,
    /// Some texts that a regex matches.
    pub samples: &'static [&'static str],
}

impl TokenSet {
    /// An earlier regex has the higher priority.
    pub fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let mut fragments = Vec::new();
        for earlier in 0..random.pick(&[0, 0, 1, 2]) {
            let parts = Parts { fragments: earlier, may_be_lazy: random.one_in(4) };
            let alternatives = (0..1 + random.below(2)).map(|_| parts.sequence(random, 1));
            fragments.push(alternatives.collect::<Vec<_>>().join("|"));
        }
        let mut names = 'a'..;
        let patterns = (0..2 + random.below(5)).map(|index| {
            let is_regex = !random.one_in(3);
            let text = if is_regex {
                regex(random, fragments.len())
            } else {
                (0..1 + random.below(3)).map(|_| random.pick(&LETTERS)).collect()
            };
            let name = names.next().filter(|_| index == 0 || !random.one_in(6));
            let priority = if is_regex { 9 - index } else { 0 };
            Pattern { name, text, is_regex, priority, ..Pattern::default() }
        });
        let mut patterns: Vec<Pattern> = patterns.collect();
        // Many tokens of one byte get code of their own.
        if random.one_in(2) {
            let single = |(name, symbol)| Pattern::literal(name, symbol);
            patterns.extend(names.zip("+*/()<>=!".chars()).map(single));
        }
        let (keeps_whitespace, ignores_case) = (random.one_in(3), random.one_in(4));
        Self { patterns, fragments, keeps_whitespace, ignores_case, ..Self::default() }
    }

    /// Each token is the letter that names it.
    pub fn letters(names: &[char]) -> Self {
        let patterns = names.iter().map(|&name| Pattern::literal(name, name)).collect();
        Self { patterns, ..Self::default() }
    }

    pub fn pattern(&self, name: char) -> &Pattern {
        self.patterns.iter().find(|pattern| pattern.name == Some(name)).unwrap()
    }

    /// The inside of a `grammar!` that is only good for its lexer.
    pub fn source(&self) -> String {
        self.preamble("pub grammar G;") + " start ::= a;"
    }

    /// The options, the header and the declarations, on one line.
    pub fn preamble(&self, header: &str) -> String {
        let mut text = String::from("#![allow(unused, no_effect)]");
        text += if self.keeps_whitespace { " #![keep_whitespace]" } else { "" };
        text += if self.ignores_case { " #![ignore_case]" } else { "" };
        text += if self.is_contextual { " #![contextual]" } else { "" };
        text += &format!(" {header}");
        for (index, fragment) in self.fragments.iter().enumerate() {
            text += &format!(" fragment F{index} = r\"{fragment}\";");
        }
        text.extend(self.patterns.iter().map(Pattern::declaration));
        if let Some((name, words)) = &self.reserved {
            let words: Vec<String> = words.iter().map(|word| format!("{word:?}")).collect();
            text += &format!(" reserved {} from {name};", words.join(", "));
        }
        if let Some((name, keyword)) = self.soft {
            text += &format!(" soft {:?} as {name};", self.pattern(keyword).text);
        }
        if !self.layout.is_empty() {
            let names: Vec<String> = self.layout.iter().map(char::to_string).collect();
            text += &format!(" layout {};", names.join(", "));
        }
        text
    }
}

impl Pattern {
    pub fn literal(name: char, text: impl Into<String>) -> Self {
        Self { name: Some(name), text: text.into(), ..Self::default() }
    }

    pub fn regex(name: Option<char>, text: &str, samples: &'static [&'static str]) -> Self {
        Self { name, text: text.into(), is_regex: true, samples, ..Self::default() }
    }

    pub fn sample(&self, random: &mut Random) -> &str {
        if self.is_regex { random.pick(self.samples) } else { &self.text }
    }

    fn declaration(&self) -> String {
        let Self { name, text, priority, .. } = self;
        let priority = if *priority > 0 { format!(" #[priority({priority})]") } else { "".into() };
        let no_skip = if self.no_skip { " #[no_skip]" } else { "" };
        let subject = name.map_or("skip".into(), |name| format!("token {name} ="));
        let text = if self.is_regex { format!("r\"{text}\"") } else { format!("{text:?}") };
        format!("{priority}{no_skip} {subject} {text};")
    }
}

/// It has runs that are longer than a vector scan.
pub fn text(random: &mut Random) -> String {
    let runs = (0..1 + random.below(7))
        .map(|_| random.pick(&LETTERS).repeat(random.pick(&[1, 1, 1, 1, 2, 3, 9, 18])));
    runs.collect()
}

/// Each top-level alternative is lazy or not, and looks ahead or not, on its own.
fn regex(random: &mut Random, fragments: usize) -> String {
    let flags = if random.one_in(8) { "(?i)" } else { "" };
    let count = random.pick(&[1, 1, 2, 3]);
    let alternatives = (0..count).map(|_| {
        let parts = Parts { fragments, may_be_lazy: random.one_in(2) };
        let mut text = parts.sequence(random, if count == 1 { 3 } else { 2 });
        // Without something after it, a lazy repetition would always end at once.
        if parts.may_be_lazy && !random.one_in(3) {
            text += &parts.part(random, 0);
        }
        if random.one_in(5) {
            text +=
                &format!("(?!{})", random.pick(&["[a-c]", "[ab0]", "[^a]", "[ é]", "\\d", "="]));
        }
        text
    });
    flags.to_string() + &alternatives.collect::<Vec<_>>().join("|")
}

/// What a regex may be made of.
#[derive(Clone, Copy)]
struct Parts {
    fragments: usize,
    may_be_lazy: bool,
}

impl Parts {
    /// It never matches the empty text.
    fn sequence(self, random: &mut Random, depth: usize) -> String {
        self.part(random, 0) + &self.part(random, depth)
    }

    fn part(self, random: &mut Random, depth: usize) -> String {
        if depth == 0 {
            if self.fragments > 0 && random.one_in(5) {
                return format!("(?&F{})", random.below(self.fragments));
            }
            return if random.one_in(2) { random.pick(&LETTERS) } else { random.pick(&CLASSES) }
                .into();
        }
        let [a, b] = [(); 2].map(|()| {
            let inner = random.below(depth);
            self.part(random, inner)
        });
        let lazy = if self.may_be_lazy && !random.one_in(3) { "?" } else { "" };
        match random.below(7) {
            0 => format!("({a}|{b})"),
            1 => format!("({a})?{lazy}"),
            2 => format!("({a})*{lazy}"),
            3 => format!("({a})+{lazy}"),
            4 => format!("({a}|{b})*{lazy}"),
            5 => format!("({a}){{1,2}}{lazy}"),
            _ => format!("{a}{b}"),
        }
    }
}
