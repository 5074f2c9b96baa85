//! Ways to put one input through every call of a parser, which must all agree.

/// The value of a valid input.
macro_rules! accepted {
    ($parser:expr, $text:expr) => {{
        let (parser, text): (_, &str) = ($parser, $text);
        let value = parser.parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(parser.check(text), Ok(()), "{text:?}");
        assert_eq!(parser.parse_quiet(text).as_ref(), Ok(&value), "{text:?}");
        let (recovered, errors) = parser.recover(text);
        assert_eq!((recovered.as_ref(), errors), (Some(&value), vec![]), "{text:?}");
        let (tree, errors) = parser.tree(text);
        assert_eq!(errors, [], "{text:?}");
        assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
        assert_eq!(parser.trace(text).errors(), [], "{text:?}");
        value
    }};
}

/// The first error of an invalid input.
macro_rules! rejected {
    ($parser:expr, $text:expr) => {{
        let (parser, text): (_, &str) = ($parser, $text);
        let error = parser.parse(text).expect_err(text);
        assert_eq!(parser.check(text).as_ref(), Err(&error), "{text:?}");
        assert_eq!(parser.parse_quiet(text).err(), Some(error.span().start), "{text:?}");
        let facts = |error: &foresee::Error| {
            (
                error.kind(),
                error.span(),
                error.message().to_string(),
                Vec::from_iter(error.expected()),
            )
        };
        for recovery in [foresee::Recovery::Repair, foresee::Recovery::Panic] {
            let parser = parser.recovery(recovery);
            let (tree, errors) = parser.tree(text);
            assert_eq!(errors.first().map(facts), Some(facts(&error)), "{text:?}, {recovery:?}");
            assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
            assert_eq!(parser.recover(text).1, errors, "{text:?}, {recovery:?}");
            assert_eq!(parser.trace(text).errors(), errors, "{text:?}, {recovery:?}");
        }
        error
    }};
}

/// What `tokens` gives, as words such as `Name:a`.
macro_rules! lexed {
    ($grammar:ident, $text:expr) => {{
        let text: &str = $text;
        let words = $grammar::tokens(text).map(|(token, span)| match token {
            Ok(token) => format!("{token:?}:{}", &text[span]),
            Err(_) => format!("error:{}", &text[span]),
        });
        words.collect::<Vec<_>>().join(" ")
    }};
}

/// Random sentences, each of which has been accepted.
macro_rules! generated {
    ($parser:expr) => {{
        let sentences: Vec<String> = (0..40).map(|seed| $parser.generate(seed, 30)).collect();
        for sentence in &sentences {
            assert_eq!($parser.check(sentence), Ok(()), "{sentence:?}");
        }
        sentences
    }};
}

/// The names of the tokens that a parse matched.
pub(super) fn matched(trace: &foresee::Trace<'_>) -> String {
    let names = trace.steps().filter_map(|step| match step.action() {
        foresee::Action::Match(name) => Some(name.trim_matches('"')),
        _ => None,
    });
    names.collect::<Vec<_>>().join(" ")
}

/// What recovery assumed at each error.
pub(super) fn assumed(errors: &[foresee::Error]) -> Vec<&str> {
    errors.iter().map(|error| error.assumed().unwrap_or(error.message())).collect()
}
