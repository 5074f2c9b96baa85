//! Conditions against an Earley recogniser that tries every next token by brute force.

use std::collections::BTreeSet;

use foresee::Error;
use foresee_tests::loaded::load;
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::earley::{Chart, END};
use foresee_tests::random::Random;
use foresee_tests::random::conditions::{grammar, holding, is_condition, spelt};
use foresee_tests::random::grammar::TOKENS;

use crate::actions::{Log, act};
use crate::{letters, seeds, share};

const GAPS: [&str; 3] = ["", " ", "\n"];

/// The place of the first error, and what could have come there.
type Verdict = Option<(usize, BTreeSet<char>)>;

/// The chart after a gap and a token, if they can come.
fn after<'a>(chart: &Chart<'a>, gap: &str, token: char) -> Option<Chart<'a>> {
    let mut chart = chart.clone();
    chart.assume(&holding(gap, token));
    (if token == END { chart.expected().contains(&END) } else { chart.take(token) })
        .then_some(chart)
}

fn truth(bnf: &Bnf, text: &str) -> Verdict {
    let (mut chart, mut start) = (Chart::new(bnf), 0);
    let tokens = text.char_indices().filter(|(_, token)| !token.is_whitespace());
    for (at, token) in tokens.chain([(text.len(), END)]) {
        let gap = &text[start..at];
        let Some(next) = after(&chart, gap, token) else {
            // At the end of the text, the gap may still grow.
            let can_come = |&next: &char| {
                let more = if token == END { &GAPS[..] } else { &[""] };
                more.iter().any(|more| after(&chart, &format!("{gap}{more}"), next).is_some())
            };
            return Some((at, TOKENS.into_iter().chain([END]).filter(can_come).collect()));
        };
        (chart, start) = (next, at + 1);
    }
    None
}

fn verdict(error: Option<&Error>) -> Verdict {
    error.map(|error| (error.span().start, letters(error.expected())))
}

/// Sentences of the grammar without its conditions, and near misses, with random gaps.
fn texts(bnf: &Bnf, seed: u64) -> Vec<String> {
    let (random, mut texts) = (&mut Random::new(seed), Vec::new());
    for tokens in bnf.inputs(seed, 12) {
        for _ in 0..3 {
            let mut text = random.pick(&GAPS).to_string();
            for token in tokens.chars().filter(|&token| !is_condition(token)) {
                text += &format!("{token}{}", random.pick(&GAPS));
            }
            texts.push(text);
        }
    }
    texts
}

#[test]
fn tables_agree_with_earley() {
    let (mut valid, mut invalid) = (0, 0);
    let sound = seeds().filter_map(|seed| {
        let source = spelt(grammar(seed).source());
        Some((seed, load(&source).ok()?, source))
    });
    for (seed, parser, source) in sound.take(share(2400)) {
        let bnf = Bnf::new(&grammar(seed));
        for text in texts(&bnf, seed) {
            let (truth, context) = (truth(&bnf, &text), format!("{text:?} in {source}"));
            assert_eq!(verdict(parser.check(&text).err().as_ref()), truth, "{context}");
            let (tree, errors) = parser.tree(&text);
            assert_eq!(verdict(errors.first()), truth, "{context}");
            assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
            assert_eq!(parser.trace(&text).errors(), errors, "{context}");
            *(if truth.is_none() { &mut valid } else { &mut invalid }) += 1;
        }
        if let Ok(text) = parser.generator().generate(seed, 8) {
            assert_eq!(truth(&bnf, &text), None, "generated {text:?} in {source}");
        }
    }
    assert!(valid.min(invalid) > share(2400), "{valid} valid, {invalid} invalid");
}

#[test]
fn both_forms_agree_with_earley() {
    type Parse = fn(&str, &mut Log) -> Result<String, Error>;
    macro_rules! form {
        ($($grammar:tt)*) => {
            |text, log| {
                foresee::grammar!($($grammar)*);
                G::r0().parse_with(text, log)
            }
        };
    }
    macro_rules! case {
        ($seed:literal, $($grammar:tt)*) => {
            ($seed, [form!($($grammar)*), form!(#![recursive_descent] $($grammar)*)])
        };
    }
    let cases: &[(u64, [Parse; 2])] = &include!(concat!(env!("OUT_DIR"), "/conditions.rs"));
    for &(seed, forms) in cases {
        let (bnf, source) = (Bnf::new(&grammar(seed)), spelt(grammar(seed).source()));
        for text in texts(&bnf, seed) {
            let [table, descent] = forms.map(|parse| parse(&text, &mut Log::new()));
            assert_eq!(table, descent, "{text:?} in {source}");
            assert_eq!(verdict(table.as_ref().err()), truth(&bnf, &text), "{text:?} in {source}");
        }
    }
}
