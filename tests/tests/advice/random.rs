//! Following the advice on random grammars, with Earley's recogniser as the judge.

use std::collections::BTreeMap;

use foresee::Parser;
use foresee_compiler::Diagnostic;
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::earley::{self, Chart, END};
use foresee_tests::oracle::sets::reaches_every_rule;
use foresee_tests::random::grammar::{Alternative, Grammar, Item, Style, TOKENS};
use foresee_tests::random::tokens::Pattern;
use foresee_tests::random::{Random, conflicting};

use crate::claims::{Claims, tokens};
use crate::cure::{Edit, cures};
use crate::draft::{Draft, stripped};
use crate::user::{Game, User};

const GRAMMARS: usize = if cfg!(debug_assertions) { 100 } else { 500 };
const MOST_ROUNDS: usize = 5;
/// Every text of up to this many tokens is tried.
const SHORT: usize = 3;

/// What a message says of left recursion that only a person can remove.
const BEYOND_ATTRIBUTES: [&str; 3] =
    ["hides behind something empty", "can derive just itself", "first element of a list"];

/// A grammar that has conflicts and no other errors.
pub struct Case {
    seed: u64,
    grammar: Grammar,
    pub source: String,
    pub bnf: Bnf,
    pub errors: Vec<Diagnostic>,
}

/// How often each thing was met, and the faults.
#[derive(Default)]
pub struct Tally {
    counts: BTreeMap<&'static str, usize>,
    faults: Vec<(String, String)>,
}

#[test]
fn the_first_cures_lead_to_a_parser_of_the_same_language() {
    follow(User::Pastes).expect(&[("cured", 70), ("whole", 55), ("rewrite", 10), ("mark", 20)]);
}

#[test]
fn so_do_the_first_cures_that_keep_the_rules() {
    follow(User::KeepsRules).expect(&[("cured", 70), ("whole", 55), ("mark", 50), ("levels", 1)]);
}

#[test]
fn claims_are_true_of_the_rules_as_written() {
    let mut tally = Tally::default();
    for case in cases() {
        let (claims, game) = (Claims::new(&case.grammar), case.play(User::KeepsRules));
        for round in &game.rounds {
            for (error, _) in &round.errors {
                for (kind, claim, is_true) in claims.judge(&error.message) {
                    tally.count(kind);
                    if !is_true {
                        let context = format!("{claim}\n{}\n{}", round.source, error.message);
                        tally.fault(&format!("a false claim of \"{kind}\""), context);
                    }
                }
            }
        }
    }
    tally.expect(&[("can be empty", 15), ("can start with", 50), ("puts", 20)]);
}

#[test]
fn a_cure_that_loses_input_is_last_and_shows_a_sentence_that_it_loses() {
    let mut tally = Tally::default();
    for case in cases() {
        for error in &case.errors {
            let all = cures(&error.message);
            let context = || format!("{}\n{}", case.source, error.message);
            if !all.is_sorted_by_key(|cure| cure.rejects.is_some()) {
                tally.fault("a cure that loses input is not last", context());
            }
            for cure in all {
                let Some(shown) = cure.rejects else { continue };
                let text: String = tokens(&shown).collect();
                let is_read = !text.is_empty() || shown.starts_with("the empty input");
                if !is_read || !earley::recognise(&case.bnf, &text).accepts {
                    tally.fault("the lost input is no sentence", context());
                }
                let mut draft = Draft::new(&case.source);
                draft.apply(&cure.edit, error).unwrap();
                // A search takes only the conflicts that are left, and loses nothing. It also goes
                // before a `#[greedy]` that factoring has moved, so those cases prove nothing.
                let rest = ["left_recursive".into(), "lookahead(*)".into()];
                draft.apply(&Edit::Options(rest.into()), error).unwrap();
                match load(&draft.finish()).map(|parser| parser.check(&text)) {
                    Ok(Ok(())) if case.source.contains("left_factor") => tally.count("skipped"),
                    Ok(Ok(())) => tally.fault("the input is not lost", context()),
                    Ok(Err(_)) => tally.count("lost"),
                    Err(_) => tally.count("skipped"),
                }
            }
        }
    }
    tally.expect(&[("lost", 2)]);
}

fn follow(user: User) -> Tally {
    let mut tally = Tally::default();
    for case in cases() {
        let game = case.play(user);
        let parser = match &game.end {
            Ok(parser) => parser,
            Err(_) if game.rounds[0].errors.iter().any(|error| needs_a_person(&error.0)) => {
                tally.count("skipped");
                continue;
            }
            Err(fault) => {
                tally.fault(fault.lines().next().unwrap(), game.transcript());
                continue;
            }
        };
        tally.count("cured");
        tally.count(["in one round", "in two rounds", "in more"][game.rounds.len().min(3) - 1]);
        let mut may_lose = false;
        for (error, cure) in game.rounds.iter().flat_map(|round| &round.errors) {
            let cure = cure.as_ref().unwrap();
            tally.count(match cure.edit {
                Edit::Rewrite(_) => "rewrite",
                Edit::Levels(_) => "levels",
                Edit::Mark { .. } => "mark",
                Edit::Greedy { .. } => "greedy item",
                Edit::Options(_) => "option",
            });
            may_lose |= cure.rejects.is_some();
            if cure.rejects.is_some() && !error.message.contains("ambiguous") {
                tally.fault("a first cure loses input without an ambiguity", game.transcript());
            }
        }
        if !may_lose {
            tally.count("whole");
        }
        if let Some((fault, text)) = case.difference(parser, may_lose) {
            tally.fault(fault, format!("{text:?}\n{}", game.transcript()));
        }
    }
    tally
}

fn needs_a_person(error: &Diagnostic) -> bool {
    BEYOND_ATTRIBUTES.iter().any(|words| error.message.contains(words))
}

/// `FORESEE_SEED` picks other ones than the usual.
pub fn cases() -> impl Iterator<Item = Case> {
    let first = std::env::var("FORESEE_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap()) << 32;
    (first..).filter_map(Case::new).take(GRAMMARS)
}

impl Case {
    fn new(seed: u64) -> Option<Self> {
        let random = &mut Random::new(!seed >> 1);
        let grammar = grammar(seed, random);
        let bnf = Some(Bnf::new(&grammar)).filter(reaches_every_rule)?;
        let options = ["", "", "", "", "#![left_factor] ", "#![left_recursive] #![left_factor] "];
        let source = random.pick(&options).to_string() + stripped(&grammar.source()).trim_start();
        let errors = load(&source).err()?;
        let repeats_nothing =
            errors.iter().any(|error| error.message.contains("repeats something"));
        (!repeats_nothing).then_some(Self { seed, grammar, source, bnf, errors })
    }

    fn play(&self, user: User) -> Game {
        user.play(&self.source, MOST_ROUNDS)
    }

    /// The shortest text on which the parser and the original grammar disagree.
    fn difference(
        &self,
        parser: &Parser<Loaded, 0>,
        may_lose: bool,
    ) -> Option<(&'static str, String)> {
        let judged = |text: String| (earley::recognise(&self.bnf, &text).accepts, text);
        let mut texts: Vec<_> = self.bnf.inputs(self.seed, 60).into_iter().map(judged).collect();
        let mut todo = vec![(Chart::new(&self.bnf), String::new())];
        while let Some((chart, text)) = todo.pop() {
            for token in TOKENS.into_iter().filter(|_| text.len() < SHORT) {
                let (mut chart, text) = (chart.clone(), format!("{text}{token}"));
                if chart.take(token) { todo.push((chart, text)) } else { texts.push((false, text)) }
            }
            texts.push((chart.expected().contains(&END), text));
        }
        texts.sort_by_key(|text| text.1.len());
        texts.into_iter().find_map(|(is_sentence, text)| match parser.check(&text) {
            Ok(()) if !is_sentence => Some(("the cures add a sentence", text)),
            Err(_) if is_sentence && !may_lose => Some(("the cures lose a sentence unsaid", text)),
            _ => None,
        })
    }
}

/// One of the usual random grammars, at times with a familiar ambiguity or a soft keyword.
fn grammar(seed: u64, random: &mut Random) -> Grammar {
    if random.one_in(6) {
        return conflicting::grammar(seed);
    }
    let style = random.pick(&[Style::Bnf, Style::Ebnf, Style::Ebnf, Style::Transformed]);
    let mut grammar = Grammar::new(seed, style);
    let index = random.below(grammar.rules.len());
    let [rule, one, other] =
        [Item::Rule(index), Item::Token(random.pick(&TOKENS)), Item::Token(random.pick(&TOKENS))];
    let added = match random.below(16) {
        0 => vec![vec![rule.clone(), one, rule]],
        1 => {
            let tail = Item::Group(vec![vec![other, rule.clone()]]);
            vec![vec![one, rule, Item::Optional(Box::new(tail))]]
        }
        2 => vec![vec![one.clone(), rule.clone()], vec![one, rule.clone(), other, rule]],
        _ => Vec::new(),
    };
    grammar.rules[index].extend(added.into_iter().map(Alternative::of));
    if random.one_in(5) {
        grammar.tokens.patterns[5] = Pattern::regex(Some('f'), "[ef]", &["f"]);
        grammar.tokens.soft = Some(('f', 'e'));
    }
    grammar
}

impl Tally {
    pub fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    pub fn fault(&mut self, kind: &str, context: String) {
        self.faults.push((kind.into(), context));
    }

    /// Fails with the smallest case of each kind of fault, or if something was met less often than
    /// so many times in a hundred grammars.
    pub fn expect(mut self, shares: &[(&str, usize)]) {
        println!("of {GRAMMARS} grammars: {:?}", self.counts);
        self.faults.sort_by_key(|(kind, context)| (kind.clone(), context.len()));
        let kinds = self.faults.chunk_by(|one, other| one.0 == other.0);
        let smallest =
            kinds.map(|all| format!("\n{} times: {}\n{}\n", all.len(), all[0].0, all[0].1));
        assert!(self.faults.is_empty(), "{}", smallest.collect::<String>());
        for &(what, share) in shares {
            let count = self.counts.get(what).copied().unwrap_or(0);
            assert!(100 * count >= share * GRAMMARS, "too few of {what:?}: {:?}", self.counts);
        }
    }
}
