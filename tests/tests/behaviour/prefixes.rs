//! `parse_prefix`.

use foresee::ErrorKind;

grammar! {
    grammar Sums;
    token N = r"[0-9]+";
    sum -> u8 ::= first:number rest:("+" number)* => { first + rest.iter().sum::<u8>() };
    number -> u8 ::= n:N =>? { n.parse() };
}

#[test]
fn the_rest_starts_right_after_the_last_token() {
    for rest in ["", " ", " 3", "} é \"", "\n?"] {
        assert_eq!(Sums::sum().parse_prefix(&format!("1 + 2{rest}")), Ok((3, rest)));
    }
}

#[test]
fn it_fails_where_the_rule_cannot_end() {
    for text in ["1 + }", "", "1 + 300"] {
        assert_eq!(Sums::sum().parse_prefix(text).err(), Sums::sum().parse(text).err());
    }
}

#[test]
fn no_action_runs_after_one_has_failed() {
    grammar! {
        grammar G(seen: &mut Vec<u8>);
        token N = r"[0-9]+";
        all ::= byte*;
        #[recover(())]
        byte ::= n:N =>? { n.parse().map(|n| seen.push(n)) };
    }
    let mut seen = Vec::new();
    let error = G::all().parse_prefix_with("1 300 2 !", &mut seen).unwrap_err();
    assert_eq!((error.kind(), seen), (ErrorKind::Action, vec![1]));
}

#[test]
fn a_search_is_decided_by_where_the_text_stops() {
    grammar! {
        #![contextual] #![lookahead(*)]
        grammar G;
        list -> &str ::= "a"* => { "plain" } | "a"* "!" => { "loud" };
    }
    assert_eq!(G::list().parse_prefix("a a a a a ? !"), Ok(("plain", " ? !")));
    assert_eq!(G::list().parse_prefix("a a a a a! a"), Ok(("loud", " a")));
}

#[test]
fn suggestions_tell_a_table_from_a_column() {
    grammar! {
        #![left_factor] #![left_recursive]
        grammar Sql;
        token NAME = r"[a-z]+";
        soft "all", "key" as NAME;
        query ::= "select" #[greedy] "all"? expr "from" table "key"?;
        expr ::= #[left(1)] expr "+" expr | column | table "." column;
        table ::= NAME;
        column ::= NAME;
    }
    use SqlRule::{Column, Expr, Table};
    let suggest = |prefix| {
        let all = Sql::query().suggest(prefix).unwrap();
        Vec::from_iter(all.iter().map(|one| (one.token(), Vec::from_iter(one.rules()))))
    };
    assert_eq!(
        suggest("select "),
        [(SqlToken::Name, vec![Expr, Table, Column]), (SqlToken::All, vec![])]
    );
    assert_eq!(suggest("select a + b."), [(SqlToken::Name, vec![Column])]);
    assert_eq!(suggest("select a from "), [(SqlToken::Name, vec![Table])]);
    assert_eq!(suggest("select a from b "), [(SqlToken::Key, vec![])]);
    assert_eq!(Sql::query().suggest("select from").unwrap_err().span(), 7..11);
}

#[test]
fn a_rule_that_starts_with_the_token_and_can_be_empty_hides_no_later_rule() {
    grammar! {
        #![lookahead(2)]
        grammar G;
        pub item ::= head tail;
        head ::= pair;
        pair ::= "x" "y" | ε;
        tail ::= "x" "z";
    }
    let all = G::item().suggest("").unwrap();
    assert_eq!(all.len(), 1);
    assert!(all[0].rules().any(|rule| rule == GRule::Tail), "{all:?}");
}
