//! Random grammars with `layout`.

use super::Random;
use super::grammar::Item::{Group, Optional, Rule, Token};
use super::grammar::{Alternative, Grammar, Item, TOKENS};
use super::overlapping::{self, ANGLES, Lexing, NUMBERS, WORDS};
use super::tokens::{DEDENT, INDENT, NEWLINE, Pattern};

const BRACKETS: [[(char, &str); 2]; 3] =
    [[('g', "("), ('h', ")")], [('i', "["), ('j', "]")], [('k', "{"), ('l', "}")]];
const SKIPS: [(&str, &[&str]); 3] = [
    ("#[^\\r\\n]*", &["#", "# ("]),
    ("\\\\\\r?\\n", &["\\\n", "\\\r\n"]),
    ("(?s)/\\*.*?\\*/", &["/**/", "/*\n */"]),
];
pub(super) const LINE: usize = 1;
pub(super) const PHRASE: usize = 2;

/// `r0` is a list of lines, which are made of phrases.
pub fn grammar(seed: u64) -> Grammar {
    let random = &mut Random::new(seed);
    // Neighbouring seeds differ in what matters most, so that a few cases cover it.
    let lexing = if seed.is_multiple_of(2) { Lexing::Contextual } else { Lexing::Plain };
    let layout: &[char] = if seed % 8 < 6 { &[NEWLINE, INDENT, DEDENT] } else { &[NEWLINE] };
    let families = random.draw(vec![WORDS, NUMBERS, ANGLES], 2);
    let mut tokens = overlapping::tokens(random, &families, lexing);
    tokens.layout = layout;
    let count = random.below(SKIPS.len() + 1);
    for (text, samples) in random.draw(SKIPS.into(), count) {
        tokens.patterns.push(Pattern::regex(None, text, samples));
    }
    if random.one_in(6) {
        tokens.keeps_whitespace = true;
        tokens.patterns.push(Pattern::regex(None, "[ \\t]+", &[" ", "\t"]));
    }
    let starts = random.draw(TOKENS.into(), 4);
    let lines = lines(random, Token(starts[0]), layout);
    let phrases = phrases(random, &starts[1..], lexing, &mut tokens.patterns);
    let rules = vec![vec![Alternative::of([Rule(LINE).repeated(false)])], lines, phrases];
    Grammar { rules, options: Default::default(), lookahead: random.pick(&[1, 2, 3]), tokens }
}

fn lines(random: &mut Random, opener: Item, layout: &[char]) -> Vec<Alternative> {
    let simple = vec![Rule(PHRASE).repeated(true), Token(NEWLINE)];
    let block = vec![Token(INDENT), Rule(LINE).repeated(true), Token(DEDENT)];
    let lines = match random.below(4) {
        // Any order will do here, so no syntax error hides what the layout does next.
        0 => {
            let items = layout.iter().map(|&token| Token(token)).chain([Rule(PHRASE)]);
            return items
                .map(|item| Alternative { has_span: false, ..Alternative::of([item]) })
                .collect();
        }
        _ if layout.len() == 1 => vec![simple],
        1 => vec![[simple, vec![Optional(Box::new(Group(vec![block])))]].concat()],
        2 => vec![simple, [vec![opener, Rule(PHRASE), Token(NEWLINE)], block].concat()],
        // Only a look past the end of the line tells these apart.
        _ => {
            let header = vec![opener, Token(NEWLINE)];
            vec![simple, [header.clone(), block].concat(), header]
        }
    };
    lines.into_iter().map(Alternative::of).collect()
}

/// Adds the tokens that they need to `patterns`.
fn phrases(
    random: &mut Random,
    starts: &[char],
    lexing: Lexing,
    patterns: &mut Vec<Pattern>,
) -> Vec<Alternative> {
    let mut phrases = Vec::new();
    for &start in starts {
        let more = random.one_in(2).then(|| Token(random.pick(&TOKENS)));
        phrases.push([Token(start)].into_iter().chain(more).collect());
    }
    let count = random.below(BRACKETS.len() + 1);
    for pair in random.draw(BRACKETS.into(), count) {
        let [open, close] = pair.map(|(name, text)| Pattern::literal(name, text));
        // Without its closer, it is no bracket.
        if random.one_in(5) {
            phrases.push(vec![Token(pair[0].0)]);
            patterns.push(open);
        } else {
            phrases.push(vec![Token(pair[0].0), Rule(PHRASE).repeated(false), Token(pair[1].0)]);
            patterns.extend([open, close]);
        }
    }
    // Strings hold line breaks that do not count.
    if lexing == Lexing::Contextual && random.one_in(2) {
        let text = Pattern::regex(Some('n'), "[^']+", &["\n", " (", "#\n  i"]);
        patterns.extend([Pattern::literal('m', "'"), Pattern { no_skip: true, ..text }]);
        phrases.push(vec![Token('m'), Optional(Box::new(Token('n'))), Token('m')]);
    } else if random.one_in(2) {
        patterns.push(Pattern::regex(Some('m'), "'[^']*'", &["'\n'", "'('", "'\r\n  i'"]));
        phrases.push(vec![Token('m')]);
    }
    phrases.into_iter().map(Alternative::of).collect()
}
