//! Overlapping tokens, `#![contextual]` and `layout`, against a recogniser that lexes by brute force.

use std::ops::Range;

use foresee::__private::{HasTextbook, Lex};
use foresee::{Error, ErrorKind, LeafKind, Parser, Recovery, Tokens};
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::lexer::{Lexer, Token, collect};
use foresee_tests::oracle::reader::{self, Fault, Reading};
use foresee_tests::oracle::{earley, writer};
use foresee_tests::random::grammar::Grammar;
use foresee_tests::random::overlapping::{self, Lexing};
use foresee_tests::random::{Random, conflicting, layout};

use crate::actions::{Log, act};
use crate::recovery::errors_inside;
use crate::{letters, seeds};

/// One grammar in one form.
struct Subject<G: foresee::Grammar + Lex> {
    parser: Parser<G, 0>,
    tokens: fn(&str) -> Tokens<'_, G>,
    name: fn(G::Token) -> &'static str,
}

type Parse = fn(&str, &mut Log) -> Result<String, Error>;

/// A seed, and what compares each form of its grammar with the oracle.
type Compiled = (u64, [fn(&Case) -> Parse; 2]);

macro_rules! form {
    ($($grammar:tt)*) => {
        |case| {
            foresee::grammar!($($grammar)*);
            case.compare(&Subject { parser: G::r0(), tokens: G::tokens, name: GToken::name });
            |text, log| {
                let quiet = G::r0().parse_quiet_with(text, &mut log.clone());
                let result = G::r0().parse_with(text, log);
                assert_eq!(quiet, result.clone().map_err(|error| error.span().start), "{text:?}");
                result
            }
        }
    };
}

macro_rules! case {
    ($seed:literal, $($grammar:tt)*) => {
        ($seed, [form!($($grammar)*), form!(#![recursive_descent] $($grammar)*)])
    };
}

#[test]
fn contextual_tables_read_what_can_come() {
    compare_loaded(|seed| overlapping::grammar(seed, Lexing::Contextual), 300);
}

#[test]
fn plain_tables_read_the_longest_of_all_tokens() {
    compare_loaded(|seed| overlapping::grammar(seed, Lexing::Plain), 60);
}

#[test]
fn layout_tables_read_line_by_line() {
    compare_loaded(layout::grammar, 80);
}

#[test]
fn searching_tables_read_what_any_rival_expects() {
    compare_loaded(conflicting::contextual, 100);
}

#[test]
fn searching_tables_read_line_by_line() {
    compare_loaded(conflicting::with_layout, 15);
}

#[test]
fn contextual_code_reads_what_can_come() {
    let cases: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/contextual.rs"));
    compare_compiled(cases, |seed| overlapping::grammar(seed, Lexing::Contextual));
}

#[test]
fn plain_code_reads_the_longest_of_all_tokens() {
    let cases: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/overlapping.rs"));
    compare_compiled(cases, |seed| overlapping::grammar(seed, Lexing::Plain));
}

#[test]
fn layout_code_reads_line_by_line() {
    let cases: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/layout.rs"));
    compare_compiled(cases, layout::grammar);
}

#[test]
fn searching_code_reads_what_any_rival_expects() {
    let cases: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/conflicting_contextual.rs"));
    compare_compiled(cases, conflicting::contextual);
}

#[test]
fn searching_code_reads_line_by_line() {
    let cases: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/conflicting_layout.rs"));
    compare_compiled(cases, conflicting::with_layout);
}

fn compare_loaded(grammar: fn(u64) -> Grammar, count: usize) {
    // An optimised build has the time for more.
    let count = if cfg!(debug_assertions) { count / 4 } else { 20 * count };
    let (mut loaded, mut unspelt, mut texts, mut sentences) = (0, 0, 0, 0);
    for (seed, grammar) in seeds().take(count).map(|seed| (seed, grammar(seed))) {
        let Ok(parser) = load(&grammar.source()) else { continue };
        let case = Case::new(seed, grammar, 12);
        case.compare(&Subject { parser, tokens: Loaded::tokens, name: |name| name });
        case.compare_quiet(parser);
        let accepted = case.texts.iter().filter(|(_, truth)| truth.fault.is_none()).count();
        // Tokens that always run together can leave a grammar with few sentences, or none.
        unspelt += usize::from(accepted > 0 && !case.compare_generated(parser));
        (loaded, texts, sentences) = (loaded + 1, texts + case.texts.len(), sentences + accepted);
    }
    assert!(unspelt <= 1 + loaded / 50, "{unspelt} of {loaded} grammars generate nothing");
    // A test that met few grammars, or only one verdict, would show little.
    assert!(loaded > count / 2, "{loaded} of {count} grammars compile");
    assert!((texts / 8..texts * 7 / 8).contains(&sentences), "{sentences} of {texts} texts parse");
}

/// The other half, that no tie is left in a grammar that compiles, is checked by the oracle's lexer.
#[test]
fn tokens_only_clash_where_both_can_come() {
    let mut clashes = 0;
    for seed in seeds().take(80) {
        let mut grammar = overlapping::grammar(seed, Lexing::Contextual);
        let tokens = grammar.tokens.patterns.iter_mut().filter(|pattern| pattern.name.is_some());
        tokens.for_each(|pattern| pattern.priority = 0);
        let source = grammar.source();
        for error in load(&source).err().unwrap_or_default() {
            let Some((names, rest)) = error.message.split_once(" both match ") else { continue };
            let example = rest.lines().find_map(|line| line.strip_prefix("example: "));
            let before = example.map_or("", |example| example.split_once('•').unwrap().0);
            let before = before.replace(' ', "");
            let verdict = earley::recognise(&Bnf::new(&grammar), &before);
            let can_come = |name: &str| verdict.expected.contains(&name.parse().unwrap());
            let is_shown = verdict.viable == before.len() && names.split(" and ").all(can_come);
            assert!(is_shown, "{}\n{source}", error.message);
            clashes += 1;
        }
    }
    assert!(clashes >= 5, "{clashes}");
}

fn compare_compiled(cases: &[Compiled], grammar: fn(u64) -> Grammar) {
    for &(seed, forms) in cases {
        assert!(load(&grammar(seed).source()).is_ok());
        let case = Case::new(seed, grammar(seed), 40);
        case.compare_actions(forms.map(|compare| compare(&case)));
    }
}

/// A grammar, and some texts with the oracle's reading of each.
struct Case {
    seed: u64,
    grammar: Grammar,
    source: String,
    bnf: Bnf,
    texts: Vec<(String, Reading)>,
}

/// The oracle's reading for the grammar that is loaded. Where the longest tokens lead to no parse, foresee
/// may take a shorter literal for a rival, and must then get further.
fn reading(bnf: &Bnf, lexer: &Lexer, text: &str) -> Reading {
    let longest = reader::read(bnf, lexer, text);
    if longest.fault.is_none() || Loaded::speculation().is_none() {
        return longest;
    }
    let shorter =
        reader::read_shorter(bnf, lexer, text, &collect(Loaded::tokens(text), |name| name).0);
    let reach = |reading: &Reading| match &reading.fault {
        Some(Fault::At(at) | Fault::Indentation(Range { start: at, .. })) => *at,
        None => usize::MAX,
    };
    if reach(&shorter) > reach(&longest) { shorter } else { longest }
}

impl Case {
    fn new(seed: u64, grammar: Grammar, count: usize) -> Self {
        let (bnf, lexer) = (Bnf::new(&grammar), Lexer::new(&grammar.tokens));
        let random = &mut Random::new(!seed >> 1);
        let length = if grammar.tokens.layout.is_empty() { 8 } else { 20 };
        let mut texts: Vec<_> =
            (0..count).map(|_| writer::text(&bnf, &lexer, length, random)).collect();
        texts.sort();
        texts.dedup();
        let texts = texts.into_iter().map(|text| {
            let truth = reading(&bnf, &lexer, &text);
            (text, truth)
        });
        Self { seed, texts: texts.collect(), source: grammar.source(), grammar, bnf }
    }

    fn context(&self, text: &str) -> String {
        format!("{text:?} with seed {} in {}", self.seed, self.source)
    }

    fn compare<G: foresee::Grammar + Lex>(&self, subject: &Subject<G>) {
        for (index, (text, truth)) in self.texts.iter().enumerate() {
            let context = &self.context(text);
            let error = subject.parser.check(text).err();
            compare_error(error.as_ref(), text, truth, context);
            match subject.parser.expected_after(text) {
                Ok(next) => assert_eq!(Some(letters(next)), truth.continuations, "{context}"),
                Err(error) => {
                    assert_eq!(truth.continuations, None, "{context}");
                    compare_error(Some(&error), text, truth, context);
                }
            }
            subject.compare_tokens(text, truth, context);
            let how = [Recovery::Repair, Recovery::Panic][index % 2];
            subject.compare_tree(how, text, truth, context);
        }
    }

    fn compare_quiet(&self, parser: Parser<Loaded, 0>) {
        for (index, (text, _)) in self.texts.iter().enumerate() {
            for parser in [parser, parser.max_depth(index % 3)] {
                let offset = parser.check(text).map_err(|error| error.span().start);
                assert_eq!(
                    parser.parse_quiet(text),
                    offset,
                    "{parser:?} on {}",
                    self.context(text)
                );
            }
        }
    }

    /// False if the generator gives up.
    fn compare_generated(&self, parser: Parser<Loaded, 0>) -> bool {
        let Ok(text) = parser.generator().generate(self.seed, 8) else { return false };
        let truth = reading(&self.bnf, &Lexer::new(&self.grammar.tokens), &text);
        assert_eq!(truth.fault, None, "{}", self.context(&text));
        assert_eq!(parser.check(&text), Ok(()), "{}", self.context(&text));
        true
    }

    /// Only the values and spans show how the generated code cut a text that it accepts.
    fn compare_actions(&self, forms: [Parse; 2]) {
        // The oracle's levels of precedence are not the rules that have the actions.
        let has_operators = self.grammar.rules.iter().any(|rule| rule[0].fixity.is_some());
        for (text, truth) in &self.texts {
            let context = &self.context(text);
            let [table, descent] = forms.map(|parse| {
                let mut log = Vec::new();
                parse(text, &mut log).map(|value| (value, log))
            });
            assert_eq!(table, descent, "{context}");
            compare_error(table.as_ref().err(), text, truth, context);
            if truth.fault.is_none() && !has_operators && truth.tokens.len() <= 12 {
                let (names, spans): (String, Vec<_>) = truth.tokens.iter().cloned().unzip();
                if let Some(winner) = Derivation::documented(&self.grammar, &self.bnf, &names) {
                    assert_eq!(table, Ok(winner.actions(&self.grammar, text, &spans)), "{context}");
                }
            }
        }
    }
}

impl<G: foresee::Grammar + Lex> Subject<G> {
    fn compare_tokens(&self, text: &str, truth: &Reading, context: &str) {
        let (mut tokens, error) = collect((self.tokens)(text), self.name);
        match truth.fault {
            Some(_) => tokens.truncate(truth.tokens.len()),
            None => assert_eq!(error, None, "{context}"),
        }
        assert_eq!(tokens, truth.tokens, "{context}");
        // After an error the tokens are a guess, but they stay in order and come to an end.
        let most = 3 * text.len() + 3;
        let spans: Vec<_> = (self.tokens)(text).take(most).map(|(_, span)| span).collect();
        let is_ordered = spans.is_sorted_by(|one, next| one.end <= next.start);
        assert!(is_ordered && spans.len() < most, "{spans:?} for {context}");
    }

    fn compare_tree(&self, how: Recovery, text: &str, truth: &Reading, context: &str) {
        let context = &format!("{how:?} on {context}");
        let (tree, errors) = self.parser.recovery(how).tree(text);
        compare_error(errors.first(), text, truth, context);
        assert!(errors.is_sorted_by_key(|error| error.span().start), "{errors:?} for {context}");
        assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text, "{context}");
        assert_eq!(errors_inside(tree.root(), context) == 0, errors.is_empty(), "{context}");
        if errors.is_empty() {
            let leaves = tree.tokens().filter_map(|leaf| match leaf.kind() {
                LeafKind::Skipped => None,
                LeafKind::Token(token) => Some((Ok(token), leaf.span())),
                _ => Some((Err(()), leaf.span())),
            });
            let (leaves, invalid) = collect(leaves, self.name);
            // An empty token stretches no node, so in a tree it may lie before skipped text.
            let placed = |(name, span): Token| (name, Some(span).filter(|span| !span.is_empty()));
            let [leaves, tokens] = [leaves, truth.tokens.clone()]
                .map(|all| Vec::from_iter(all.into_iter().map(placed)));
            assert_eq!((leaves, invalid), (tokens, None), "{context}");
        }
    }
}

fn compare_error(error: Option<&Error>, text: &str, truth: &Reading, context: &str) {
    // A comment that is never closed takes the blame for a fault inside it.
    if let (Some(error), Some(Fault::At(fault))) = (error, &truth.fault)
        && error.span().start < *fault
        && text[error.span().start..].strip_prefix("/*").is_some_and(|rest| !rest.contains("*/"))
    {
        return assert_eq!(error.kind(), ErrorKind::Unterminated, "{context}");
    }
    let fault = error.map(|error| match truth.fault {
        Some(Fault::Indentation(_)) if error.kind() == ErrorKind::InvalidToken => {
            Fault::Indentation(error.span())
        }
        _ => Fault::At(error.span().start),
    });
    assert_eq!(fault, truth.fault, "{error:?} for {context}");
    if let Some(error) = error {
        assert_eq!(letters(error.expected()), truth.expected, "{error:?} for {context}");
    }
}
