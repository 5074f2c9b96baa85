//! What the messages for conflicts promise.

use foresee_tests::loaded::load;
use foresee_tests::oracle::bnf::Bnf;
use foresee_tests::oracle::earley;
use foresee_tests::oracle::sets::reaches_every_rule;
use foresee_tests::random::grammar::{Grammar, Style, TOKENS};

use crate::seeds;

/// Grammars that need a transform and do not ask for it, with their messages.
fn conflicting() -> impl Iterator<Item = (String, Bnf, Vec<String>)> {
    seeds().filter_map(|seed| {
        let style = if seed.is_multiple_of(3) { Style::Bnf } else { Style::Transformed };
        let grammar =
            Grammar { options: Default::default(), lookahead: 1, ..Grammar::new(seed, style) };
        let bnf = Some(Bnf::new(&grammar)).filter(reaches_every_rule)?;
        let messages: Vec<String> =
            load(&grammar.source()).err()?.into_iter().map(|error| error.message).collect();
        messages
            .iter()
            .all(|message| !message.contains("repeats something"))
            .then(|| (grammar.source(), bnf, messages))
    })
}

#[test]
fn every_example_starts_a_sentence() {
    for (source, bnf, messages) in conflicting().take(crate::share(400)) {
        for message in messages.iter().filter(|message| !message.starts_with("left recursion")) {
            let example =
                message.lines().find_map(|line| line.strip_prefix("example: ")).expect(message);
            let (before, token) = example.split_once("• ").unwrap();
            let before = before.replace(' ', "");
            let verdict = earley::recognise(&bnf, &before);
            assert!(
                verdict.viable == before.len()
                    && verdict.expected.contains(&token.parse().unwrap()),
                "{message}\n{source}"
            );
            if let Some((_, claim)) = message.split_once("is ambiguous: ") {
                let input = claim
                    .split_once(" has two")
                    .unwrap()
                    .0
                    .replace("the empty input", "")
                    .replace(' ', "");
                assert!(earley::recognise(&bnf, &input).accepts, "{message}\n{source}");
            }
        }
    }
}

#[test]
fn every_rewrite_removes_its_conflict_and_keeps_the_language() {
    let rewritable = conflicting()
        .filter(|(.., messages)| messages.iter().any(|message| message.contains("\nrewrite:")));
    let mut cured = 0;
    for (mut source, bnf, mut messages) in rewritable.take(crate::share(250)) {
        let original = source.clone();
        // A grammar with several faults takes a rewrite for each.
        for round in 0.. {
            let Some((message, rules)) =
                messages.iter().find_map(|message| message.split_once("\nrewrite:\n"))
            else {
                break;
            };
            assert!(round < 20, "{original}");
            let rules: Vec<&str> =
                rules.lines().take_while(|line| line.starts_with("  ")).collect();
            let name = |rule: &str| rule.split_whitespace().next().unwrap().to_string();
            let mut lines: Vec<String> = source.lines().map(String::from).collect();
            for rule in rules {
                match lines.iter_mut().find(|line| name(line) == name(rule)) {
                    Some(line) => *line = rule.into(),
                    None => lines.push(rule.into()),
                }
            }
            source = lines.join("\n");
            let (heading, context) = (
                message.lines().next().unwrap().to_string(),
                format!("{original}\n{message}\n{source}"),
            );
            let count = |messages: &[String]| {
                messages.iter().filter(|other| other.starts_with(&heading)).count()
            };
            let before = count(&messages);
            match load(&source) {
                Err(errors) => messages = errors.into_iter().map(|error| error.message).collect(),
                Ok(parser) => {
                    (messages, cured) = (Vec::new(), cured + 1);
                    // Every short text, but for those that go on after an error.
                    let mut todo = vec![String::new()];
                    while let Some(text) = todo.pop() {
                        let truth = earley::recognise(&bnf, &text);
                        assert_eq!(
                            parser.check(&text).is_ok(),
                            truth.accepts,
                            "{text:?} {context}"
                        );
                        assert_eq!(
                            parser.expected_after(&text).is_ok(),
                            truth.viable == text.len(),
                            "{text:?} {context}"
                        );
                        if truth.viable == text.len() && text.len() < 4 {
                            todo.extend(TOKENS.map(|token| format!("{text}{token}")));
                        }
                    }
                }
            }
            assert!(count(&messages) < before, "{context}");
            assert!(
                messages.iter().all(|message| message.contains(" in `")),
                "{messages:?} {context}"
            );
        }
    }
    assert!(cured > crate::share(80), "{cured}");
}
