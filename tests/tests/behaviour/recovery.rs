//! Going on after errors.

use foresee::{ErrorKind, Recovery};

grammar! {
    grammar G(log: &mut Vec<String>);
    token NAME = r"[a-z]+";
    token N = r"[0-9]+";
    pub program -> String ::= all:stmt* => { all.join(" ") };
    #[recover("?".into())]
    stmt -> String ::= name:NAME "=" value:value ";"           => { format!("{name}={value}") }
                     | "if" test:value "then" body:program "end" => { format!("if({test}: {body})") };
    value -> u8 ::= n:N =>? { log.push(n.into()); n.parse() } | "(" value ")";
}

fn recover(text: &str) -> (String, Vec<String>) {
    let (value, errors) = G::program().recover_with(text, &mut Vec::new());
    (
        value.unwrap(),
        errors.iter().map(|error| error.assumed().unwrap_or(error.message()).into()).collect(),
    )
}

#[test]
fn a_repair_says_what_it_assumed() {
    for (text, value, assumed) in [
        ("if 1 a = 2; end", "if(1: a=2)", "missing `then`"),
        ("a = = 1; b = 2;", "a=1 b=2", "extra `=`"),
        ("a = (1; b = 2;", "a=1 b=2", "missing `)`"),
        ("a = 1; iff 1 then b = 2; end", "a=1 if(1: b=2)", "`if` instead of `iff`"),
        ("if 1 then a = 2;", "if(1: a=2)", "missing `end`"),
    ] {
        assert_eq!(recover(text), (value.into(), vec![assumed.into()]), "{text}");
    }
}

#[test]
fn mistakes_close_together_get_an_error_each() {
    assert_eq!(
        recover("a 1 b = 2;"),
        ("a=1 b=2".into(), vec!["missing `=`".into(), "missing `;`".into()])
    );
}

#[test]
fn a_missing_operand_is_not_made_up_as_a_constant() {
    grammar! {
        grammar Values;
        token N = r"[0-9]";
        pair -> (&str, &str) ::= value "=" value;
        #[recover("?")]
        value -> &str ::= "nil" | N;
    }
    assert_eq!(Values::pair().recover("1 =").0, Some(("1", "?")));
}

#[test]
fn an_invented_value_gives_the_fallback() {
    assert_eq!(recover("a = ; b = 2;"), ("? b=2".into(), vec!["missing N".into()]));
    assert_eq!(recover("if 1 then = 2; end").0, "if(1: ?)");
}

#[test]
fn without_a_fallback_a_lost_part_loses_the_whole() {
    grammar! { grammar Bare; token N = r"[0-9]"; pair -> (&str, &str) ::= N "," N; }
    assert_eq!(Bare::pair().recover("1 2").0, Some(("1", "2")));
    assert_eq!(Bare::pair().recover("1,").0, None);
}

#[test]
fn every_kind_of_error_is_reported_in_order_and_no_action_runs_twice() {
    let mut log = Vec::new();
    let (value, errors) =
        G::program().recover_with("a = 1; b = 300; c = 2 ¤; d = 3 e = 4;", &mut log);
    assert_eq!(value.unwrap(), "a=1 ? c=2 d=3 e=4");
    let kinds: Vec<_> = errors.iter().map(|error| (error.kind(), error.column())).collect();
    assert_eq!(
        kinds,
        [(ErrorKind::Action, 12), (ErrorKind::InvalidToken, 23), (ErrorKind::UnexpectedToken, 32)]
    );
    assert_eq!(log, ["1", "300", "2", "3", "4"]);
}

#[test]
fn text_beyond_repair_is_skipped_as_one_error() {
    let (value, errors) = recover("a = 1; ) ) ) ) ) ) ) ) b = 2; c = 3;");
    assert_eq!((value.as_str(), errors.len()), ("a=1 b=2 c=3", 1));
}

#[test]
fn errors_are_limited() {
    let text = "a = 1 b = 2; c = 3; ".repeat(150);
    for recovery in [Recovery::Repair, Recovery::Panic] {
        let parser = G::program().recovery(recovery);
        let counts = [parser, parser.max_errors(2), parser.max_errors(usize::MAX)]
            .map(|parser| parser.tree(&text).1.len());
        assert_eq!(counts, [100, 2, 150]);
    }
}

#[test]
fn a_near_spelling_wins_a_tie() {
    grammar! {
        #![ignore_case]
        grammar Sql;
        token NAME = r"[a-zA-Z]+";
        query ::= "select" separated1(NAME NAME?, ",") "from" NAME;
    }
    let assumed = |text| Sql::query().tree(text).1[0].assumed().unwrap().to_string();
    assert_eq!(assumed("selct a from t"), "`select` instead of `selct`");
    assert_eq!(assumed("select a FORM t"), "`from` instead of `FORM`");
    assert_eq!(assumed("select a from t u v"), "extra `u v`");
}
