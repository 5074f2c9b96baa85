//! What a syntax error or a warning says is true. The claims of the macro's errors are in the `advice` tests.

use foresee::{Child, Error, LeafKind};
use foresee_tests::loaded::load;
use foresee_tests::oracle::earley;
use foresee_tests::oracle::sets::reaches_every_rule;
use foresee_tests::random::grammar::{Style, TOKENS};
use foresee_tests::random::{Random, conflicting};

use crate::{loaded, seeds, share, sound};

#[test]
fn an_assumed_token_makes_the_input_go_on() {
    let mut claims = 0;
    for (seed, source, bnf, parser) in sound(Style::Transformed).take(share(900)) {
        for text in bnf.inputs(seed, 12) {
            let (tree, errors) = parser.tree(&text);
            let [error] = &errors[..] else { continue };
            let missing = error.assumed().and_then(|words| words.strip_prefix("missing `"));
            let Some(token) = missing.and_then(|rest| rest.strip_suffix('`')) else { continue };
            let gaps = tree.root().descendants().filter(|child| matches!(child, Child::Error(_)));
            // If a rule was given up too, the one token is not all that is missing.
            let ([gap], 1) = (&Vec::from_iter(gaps)[..], token.len()) else { continue };
            let at = gap.span().start;
            let mended = format!("{}{token}{}", &text[..at], &text[at..]);
            let viable = earley::recognise(&bnf, &mended).viable;
            assert!(viable > error.span().start, "{error} for {text:?} in {source}");
            claims += 1;
        }
    }
    assert!(claims > share(300), "{claims}");
}

const OPERATORS: [&str; 12] = ["+", "-", "*", "/", "%", "<", ">", "&", "^", "or", "and", "in"];
const WORDS: [&str; 12] =
    ["do", "if", "let", "loop", "put", "get", "try", "use", "for", "case", "when", "with"];

/// A language of statements and expressions. Some keywords open a block, and some operators also start a
/// statement.
struct Language {
    source: String,
    /// Each opener with its closer.
    pairs: Vec<(&'static str, &'static str)>,
    operators: Vec<&'static str>,
}

impl Language {
    fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let (count, separator) = (5 + random.below(8), random.pick(&[";", "\\n", ","]));
        let operators = random.draw(OPERATORS.into(), count);
        let (mut pairs, mut statements) = (vec![("(", ")")], vec!["ID \"=\" e".to_string()]);
        let starters = random.draw([WORDS, OPERATORS].concat(), 14);
        // An operator may start a statement, since a separator comes before that.
        for (index, word) in starters.into_iter().enumerate() {
            let closer = random.pick(&["end", "done"]);
            statements.push(match random.below(4) {
                0 if word.ends_with(char::is_alphabetic) => {
                    pairs.push((word, closer));
                    format!("{word:?} e \":\" block {closer:?}")
                }
                1 => format!("{word:?} (\"null\" | ID)"),
                _ if index % 2 == 0 => format!("{word:?} e"),
                _ => format!("{word:?} key \":\" e"),
            });
        }
        let any = Vec::from_iter(operators.iter().map(|one| format!("{one:?}"))).join(" | ");
        let expression = random.pick(&[
            "e ::= atom (op atom)*;",
            "e ::= atom (op e)?;",
            "#[left_recursive] e ::= e op atom | atom;",
            "#[left_recursive] e ::= #[left(1)] e op e | atom;",
        ]);
        let source = format!(
            "#![allow(unused)] grammar G; token ID = r\"[a-z]+\"; block ::= statement (\"{separator}\" block)?;
             statement ::= {}; {expression} op ::= {any}; atom ::= \"null\" | ID | \"(\" e \")\";
             key ::= ID | word; word ::= \"do\" | \"if\" | \"let\" | \"loop\" | \"put\" | \"get\";",
            statements.join(" | ")
        );
        Self { source, pairs, operators }
    }
}

/// Calls `check` with each text that lacks its end or has a stray token, and with its first error.
fn damaged(mut check: impl FnMut(&Language, &str, &Error, &[&str])) {
    for seed in seeds().take(share(240)) {
        let language = Language::new(seed);
        let parser = load(&language.source).unwrap_or_else(|e| panic!("{e:?} {}", language.source));
        let whole = parser.generate(seed, 20);
        let tree = parser.tree(&whole).0;
        let leaves = tree.tokens().filter(|leaf| matches!(leaf.kind(), LeafKind::Token(_)));
        let (mut before, stray) = (Vec::new(), Random::new(seed).pick(&TOKENS));
        for leaf in leaves {
            before.push(leaf.text());
            for ending in [String::new(), format!(" {stray} ="), " :".into()] {
                let text = format!("{}{ending}", &whole[..leaf.span().end]);
                let errors = parser.tree(&text).1;
                let is_here = |error: &&Error| error.span().start <= leaf.span().end + 1;
                if let Some(error) = errors.first().filter(is_here) {
                    check(&language, &text, error, &before);
                }
            }
        }
    }
}

#[test]
fn what_is_called_unclosed_has_a_closer_and_is_open() {
    let mut claims = 0;
    damaged(|language, text, error, _| {
        let Some(span) = error.opener() else { return };
        let context = format!("{error} for {text:?} in {}", language.source);
        let pair = language.pairs.iter().find(|pair| pair.0 == &text[span.clone()]);
        let closer = pair.expect(&context).1;
        // The node of an opener that is closed holds its closer.
        let parser = foresee::__private::parser::<foresee_tests::loaded::Loaded, 0>();
        let tree = parser.tree(text).0;
        let node = tree.leaf_at(span.start).and_then(|leaf| leaf.parent()).expect(&context);
        let is_closer =
            |child: Child<'_, _>| matches!(child, Child::Leaf(_)) && child.text() == closer;
        assert!(!node.children().any(is_closer), "{context}");
        claims += 1;
    });
    assert!(claims > share(240), "{claims}");
}

#[test]
fn what_is_called_an_operator_is_one() {
    let mut claims = 0;
    damaged(|language, text, error, before| {
        if !error.message().contains("an operator") {
            return;
        }
        let context = format!("{error} for {text:?} in {}", language.source);
        let last = before[before.len() - 1];
        let is_operand = last == ")" || last.starts_with(char::is_alphabetic);
        assert!(is_operand && !language.operators.contains(&last), "{context}");
        for name in error.expected().filter(|name| !error.message().contains(name)) {
            assert!(language.operators.contains(&name.trim_matches('"')), "{name}: {context}");
        }
        claims += 1;
    });
    assert!(claims > share(240), "{claims}");
}

/// The nodes of a parse that a warning shows, each as its rule and its tokens.
fn nodes(parse: &str) -> Vec<(String, String)> {
    let (mut open, mut nodes) = (Vec::<(String, String)>::new(), Vec::new());
    for word in parse.split_inclusive(['[', ']', ' ', '(', ')']) {
        match word.strip_suffix('[') {
            Some(name) => open.push((name.split('#').next().unwrap().into(), String::new())),
            None => open.iter_mut().for_each(|node| node.1.extend(word.matches(TOKENS))),
        }
        if word.ends_with(']') {
            nodes.push(open.pop().unwrap());
        }
    }
    nodes
}

#[test]
fn the_parse_that_a_warning_names_wins() {
    let (mut told_apart, mut without_winner) = (0, 0);
    let whole = loaded(conflicting::grammar).filter(|(_, _, bnf, _)| reaches_every_rule(bnf));
    for (_, source, _, parser) in whole.take(share(1200)) {
        let warned = source.replace("#![allow(ambiguous)]", "").parse().unwrap();
        for warning in foresee_compiler::expand(Default::default(), warned).diagnostics {
            let context = format!("{} in {source}", warning.message);
            let lines = Vec::from_iter(warning.message.lines());
            let input = lines[0].split_once(": ").unwrap().1.split_once(" has two").unwrap().0;
            let text = input.replace("the empty input", "").replace(' ', "");
            let (tree, errors) = parser.tree(&text);
            assert_eq!(errors, [], "{context}");
            let all = [Child::Node(tree.root())].into_iter().chain(tree.root().descendants());
            let real = Vec::from_iter(all.filter_map(|child| match child {
                Child::Node(node) => Some((node.name().to_string(), node.text().to_string())),
                _ => None,
            }));
            let is_real = |parse| nodes(parse).iter().all(|node| real.contains(node));
            if !lines[3].contains("the first of the two is taken") {
                without_winner += 1;
                continue;
            }
            assert!(is_real(lines[1]), "{context}");
            told_apart += usize::from(!is_real(lines[2]));
        }
    }
    assert!(told_apart > share(120), "{told_apart}");
    assert!(without_winner <= told_apart / 50, "{without_winner} warnings name no winner");
}
