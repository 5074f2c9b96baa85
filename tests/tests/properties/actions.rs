//! Values, spans and the order of actions in compiled random grammars, in both forms.

use std::ops::Range;

use foresee::{Error, Recovery};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::earley;
use foresee_tests::random::grammar::{Grammar, Style};

pub(crate) type Log = Vec<String>;
type Recovered = (Option<String>, Vec<Error>);

struct Compiled {
    parse: fn(&str, &mut Log) -> Result<String, Error>,
    check: fn(&str) -> Result<(), Error>,
    recover: fn(&str, Recovery, &mut Log) -> Recovered,
}

#[test]
fn actions_run_in_the_order_of_the_written_derivation() {
    macro_rules! form {
        ($($grammar:tt)*) => {{
            foresee::grammar!($($grammar)*);
            Compiled {
                parse: |text, log| G::r0().parse_with(text, log),
                check: |text| G::r0().check(text),
                recover: |text, how, log| G::r0().recovery(how).recover_with(text, log),
            }
        }};
    }
    macro_rules! case {
        ($seed:literal, $($grammar:tt)*) => {
            ($seed, [form!($($grammar)*), form!(#![recursive_descent] $($grammar)*)])
        };
    }
    for (seed, forms) in include!(concat!(env!("OUT_DIR"), "/grammars.rs")) {
        let grammar = Grammar::new(seed, Style::Transformed);
        let bnf = Bnf::new(&grammar);
        for text in bnf.inputs(seed, 60) {
            let context = format!("{text:?} in {}", grammar.source_with_actions());
            let spans: Vec<_> = (0..text.len()).map(|at| at..at + 1).collect();
            let truth = earley::recognise(&bnf, &text)
                .accepts
                .then(|| Derivation::new(&bnf, &text).actions(&grammar, &text, &spans));
            let [table, descent] = forms.each_ref().map(|form| {
                let mut log = Vec::new();
                ((form.parse)(&text, &mut log), log, (form.check)(&text))
            });
            assert_eq!(table, descent, "{context}");
            assert_eq!(table.0.as_ref().err(), table.2.as_ref().err(), "{context}");
            assert_eq!(table.0.ok().map(|value| (value, table.1)), truth, "{context}");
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
                assert_eq!(errors.is_empty().then_some((value, log)), truth, "{context}");
            }
        }
    }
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
