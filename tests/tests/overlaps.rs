//! The advice for regexes that overlap is true: the first cure works, and the input that a priority
//! is said to lose is lost.

use proc_macro2::TokenStream;

/// The `help` lines of the only error.
fn cures(grammar: &str) -> Vec<String> {
    let found = foresee_compiler::expand(TokenStream::new(), grammar.parse().unwrap()).diagnostics;
    let [error] = &found[..] else { panic!("{found:?}") };
    error.message.lines().filter_map(|line| Some(line.strip_prefix("help: ")?.into())).collect()
}

/// The input of the last cure, which must be a priority on `winner`.
fn lost(cures: &[String], winner: &str) -> String {
    let start = format!("or put #[priority(1)] on {winner}, but it would then reject ");
    let last = cures.last().unwrap();
    last.strip_prefix(&start).expect(last).trim_matches('"').to_string()
}

#[test]
fn a_template_is_made_contextual() {
    let cures = cures(
        r#"grammar G; token TEXT = r"[^{]+"; token NAME = r"[a-z]+";
        page ::= (TEXT | "{{" NAME "}}")*;"#,
    );
    assert!(cures[0].starts_with("put #![contextual] before the header and #[no_skip] on TEXT;"));
    foresee::grammar! {
        #![contextual]
        grammar First;
        #[no_skip]
        token TEXT = r"[^{]+";
        token NAME = r"[a-z]+";
        page -> Vec<&str> ::= (TEXT | "{{" NAME "}}")*;
    }
    foresee::grammar! {
        grammar Last;
        token TEXT = r"[^{]+";
        #[priority(1)]
        token NAME = r"[a-z]+";
        page ::= (TEXT | "{{" NAME "}}")*;
    }
    assert_eq!(First::page().parse(" a {{ b }} {{c}}"), Ok(vec![" a ", "b", " ", "c"]));
    let lost = lost(&cures, "NAME");
    assert!(First::page().check(&lost).is_ok() && Last::page().check(&lost).is_err());
}

#[test]
fn no_skip_is_not_advised_where_it_would_lose_comments() {
    let cures = cures(
        r##"grammar G; token TEXT = r"[^{]+"; token NAME = r"[a-z]+"; skip r"\{#.*?#\}";
        page ::= (TEXT | "{{" NAME "}}")*;"##,
    );
    assert!(cures[0].starts_with("put #![contextual] before the header;"));
    foresee::grammar! {
        #![contextual]
        grammar First;
        token TEXT = r"[^{]+";
        token NAME = r"[a-z]+";
        skip r"\{#.*?#\}";
        page -> Vec<&str> ::= (TEXT | "{{" NAME "}}")*;
    }
    assert_eq!(First::page().parse(" a{# b #} {{ c }}"), Ok(vec![" a", " ", "c"]));
}

#[test]
fn rules_take_the_winner_where_the_loser_stood() {
    let cures = cures(
        r#"grammar G; token KEY = r"[a-z0-9]+"; token INT = r"[0-9]+";
        line ::= KEY "=" INT | INT "+" INT;"#,
    );
    assert_eq!(
        cures[0],
        "put #[priority(1)] on INT, and write `(KEY | INT)` for each KEY in `line`, with \
         #![lookahead(2)] before the header"
    );
    foresee::grammar! {
        #![lookahead(2)]
        grammar First;
        token KEY = r"[a-z0-9]+";
        #[priority(1)]
        token INT = r"[0-9]+";
        line ::= (KEY | INT) "=" INT | INT "+" INT;
    }
    foresee::grammar! {
        grammar Last;
        token KEY = r"[a-z0-9]+";
        #[priority(1)]
        token INT = r"[0-9]+";
        line ::= KEY "=" INT | INT "+" INT;
    }
    assert!(First::line().check("a1 = 2").is_ok() && First::line().check("1 + 2").is_ok());
    let lost = lost(&cures, "INT");
    assert!(First::line().check(&lost).is_ok() && Last::line().check(&lost).is_err());
}

#[test]
fn a_token_that_only_catches_mistakes_keeps_its_job() {
    let cures =
        cures(r#"grammar G; token INT = r"[0-9]+"; token _BAD = r"[0-9][0-9a-z]*"; all ::= INT*;"#);
    assert_eq!(cures[0], "put #[priority(1)] on INT");
}

#[test]
fn an_overlap_that_stays_does_not_hide_the_cure_of_others() {
    let grammar = r#"grammar G; token TEXT = r"[^{]+"; token NAME = r"[a-z]+";
        token HEX = r"[a-f0-9]+"; page ::= (TEXT | "{{" (NAME | HEX) "}}")*;"#;
    let found = foresee_compiler::expand(TokenStream::new(), grammar.parse().unwrap()).diagnostics;
    let cured = found.iter().filter(|error| error.message.contains("never come at one place"));
    assert_eq!((found.len(), cured.count()), (3, 2));
}
