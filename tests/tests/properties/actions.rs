//! Values, spans and the order of actions in compiled random grammars, in both forms.

use std::ops::Range;

use foresee::{Child, Error, Node, Recovery};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::earley;
use foresee_tests::random::conflicting;
use foresee_tests::random::grammar::{Grammar, Style};

use crate::letters;

pub(crate) type Log = Vec<String>;
type Recovered = (Option<String>, Vec<Error>);

struct Compiled {
    parse: fn(&str, &mut Log) -> Result<String, Error>,
    check: fn(&str) -> Result<(), Error>,
    recover: fn(&str, Recovery, &mut Log) -> Recovered,
    /// The numbers of the rules in a tree, in the order in which they end.
    nodes: fn(&str) -> String,
    /// Whether the parser and the textbook machine accept a text under a depth limit.
    fits: fn(&str, usize) -> [bool; 2],
}

macro_rules! form {
    ($($grammar:tt)*) => {{
        // The grammars of `reading` run the driver's own loop in a debug build.
        foresee::__private::expand_for_speed!(foresee $($grammar)*);
        Compiled {
            parse: |text, log| G::r0().parse_with(text, log),
            check: |text| G::r0().check(text),
            recover: |text, how, log| G::r0().recovery(how).recover_with(text, log),
            nodes: |text| nodes(G::r0().tree(text).0.root()),
            fits: |text, depth| {
                let parser = G::r0().max_depth(depth);
                [parser.check(text).is_ok(), parser.trace(text).errors().is_empty()]
            },
        }
    }};
}

macro_rules! case {
    ($seed:literal, $($grammar:tt)*) => {
        ($seed, [form!($($grammar)*), form!(#![recursive_descent] $($grammar)*)])
    };
}

#[test]
fn actions_run_in_the_order_of_the_written_derivation() {
    for (seed, forms) in include!(concat!(env!("OUT_DIR"), "/grammars.rs")) {
        compare(seed, &Grammar::new(seed, Style::Transformed), &forms);
    }
}

#[test]
fn only_the_actions_of_the_winning_derivation_run() {
    for (seed, forms) in include!(concat!(env!("OUT_DIR"), "/conflicting.rs")) {
        compare(seed, &conflicting::grammar(seed), &forms);
    }
}

fn compare(seed: u64, grammar: &Grammar, forms: &[Compiled; 2]) {
    let (bnf, source) = (Bnf::new(grammar), grammar.source_with_actions());
    for text in bnf.inputs(seed, 60) {
        let context = format!("{text:?} in {source}");
        let [table, descent] = forms.each_ref().map(|form| {
            let mut log = Vec::new();
            ((form.parse)(&text, &mut log), log, (form.check)(&text))
        });
        assert_eq!(table, descent, "{context}");
        let (result, log, verdict) = table;
        assert_eq!(result.as_ref().err(), verdict.as_ref().err(), "{context}");
        let truth = earley::recognise(&bnf, &text);
        assert_eq!(
            verdict.err().map(|error| (error.span().start, letters(error.expected()))),
            (!truth.accepts).then_some((truth.viable, truth.expected)),
            "{context}"
        );
        let parsed = result.ok().map(|value| (value, log));
        if let Some(parsed) = &parsed {
            let rules: String = parsed.1.iter().map(|action| &action[..1]).collect();
            assert!(forms.iter().all(|form| (form.nodes)(&text) == rules), "{rules} {context}");
            let spans: Vec<_> = (0..text.len()).map(|at| at..at + 1).collect();
            match Derivation::documented(grammar, &bnf, &text) {
                Some(winner) => {
                    assert_eq!(*parsed, winner.actions(grammar, &text, &spans), "{context}");
                    if !grammar.options.searches {
                        compare_with_gaps(grammar, forms, &winner, &text);
                    }
                }
                None => assert!(grammar.options.searches, "two parses of {context}"),
            }
        }
        // The written-out loop leaves out the checks of the depth that cannot fail.
        for depth in 0..4 {
            let [table, machine] = (forms[0].fits)(&text, depth);
            assert_eq!(table, machine, "depth {depth} on {context}");
        }
        // The table hands over from the driver when an action fails, and the descent form does not.
        for odds in [1, 2, 3] {
            let [table, descent] = forms.each_ref().map(|form| {
                let mut log = vec![REFUSE.repeat(odds)];
                ((form.recover)(&text, Recovery::Repair, &mut log), log)
            });
            assert_eq!(table, descent, "{context}");
        }
        for (form, how) in forms.iter().zip([Recovery::Repair, Recovery::Panic]) {
            let mut log = Vec::new();
            let (value, errors) = (form.recover)(&text, how, &mut log);
            let value = value.expect("the first rule has a fallback");
            let mut input = text.chars();
            let mut tokens = value.replace("Some", "").replace("None", "");
            tokens.retain(char::is_alphabetic);
            assert!(
                tokens.chars().all(|token| input.any(|real| real == token)),
                "{value} {context}"
            );
            assert_eq!(errors.is_empty().then_some((value, log)), parsed, "{context}");
        }
    }
}

/// With a blank before each token, it shows on which side of a gap an empty span lies.
fn compare_with_gaps(grammar: &Grammar, forms: &[Compiled; 2], winner: &Derivation, letters: &str) {
    let text: String = letters.chars().flat_map(|letter| [' ', letter]).collect();
    let spans: Vec<_> = (0..letters.len()).map(|at| 2 * at + 1..2 * at + 2).collect();
    for form in forms {
        let mut log = Vec::new();
        let parsed = ((form.parse)(&text, &mut log).unwrap(), log);
        let source = grammar.source_with_actions();
        assert_eq!(parsed, winner.actions(grammar, &text, &spans), "{text:?} in {source}");
    }
}

fn nodes<G: foresee::Grammar>(node: Node<'_, G>) -> String {
    let inside = node.children().filter_map(|child| match child {
        Child::Node(inner) => Some(nodes(inner)),
        _ => None,
    });
    inside.collect::<String>() + &node.name()[1..]
}

pub(crate) fn act<T: From<String>>(
    log: &mut Log,
    name: &str,
    span: Option<Range<usize>>,
    values: &[&dyn Flat],
) -> T {
    log.push(format!(
        "{name}@{span:?}[{}]",
        values.iter().map(|value| value.flat()).collect::<String>()
    ));
    log[log.len() - 1].clone().into()
}

/// If the log starts with this N times, every Nth action fails if it can.
const REFUSE: &str = "!";

pub(crate) fn unless_refused<T>(log: &Log, value: T) -> Result<T, String> {
    let is_refused = log[0].starts_with(REFUSE) && log.len().is_multiple_of(log[0].len());
    if is_refused { Err(format!("action {} failed", log.len())) } else { Ok(value) }
}

/// The texts in a value, in order.
pub(crate) trait Flat {
    fn flat(&self) -> String;
}

macro_rules! flat {
    ($([$($parameter:ident)*] $ty:ty: |$value:ident| $body:expr;)*) => {$(
        impl<$($parameter: Flat),*> Flat for $ty {
            fn flat(&self) -> String {
                let $value = self;
                $body
            }
        }
    )*};
}

flat! {
    [] &str: |text| text.to_string();
    [] String: |text| text.clone();
    [] Box<str>: |text| text.to_string();
    [T] Option<T>: |value| value.iter().map(T::flat).collect();
    [T] Vec<T>: |values| values.iter().map(T::flat).collect();
    [A B] (A, B): |pair| pair.0.flat() + &pair.1.flat();
}
