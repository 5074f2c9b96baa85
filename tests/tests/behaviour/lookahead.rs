//! Where lookahead is asked for, and whether it or `#[greedy]` goes first.

#![deny(deprecated)]

#[test]
fn the_grammar_can_ask_for_every_rule() {
    grammar! {
        #![lookahead(3)]
        grammar G;
        pub start -> (u8, bool) ::= "a" "b" tail:tail => { (1, tail) } | "a" "b" "c" => { (2, false) };
        tail -> bool ::= more:("x" "y")? "x" => { more.is_some() };
    }
    let values = ["abx", "abxyx", "abc"].map(|text| accepted!(G::start(), text));
    assert_eq!(values, [(1, false), (1, true), (2, false)]);
}

#[test]
fn on_one_rule_lookahead_goes_first_and_greedy_settles_the_rest() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        soft "match" as NAME;
        #[greedy]
        #[lookahead(2)]
        pub stmt -> bool ::= "match" expr ":" => { true } | expr ("=" expr)? ";" => { false };
        expr ::= NAME ("(" expr ")")? | "(" expr ")";
    }
    let texts = ["match = x;", "match;", "match x:", "match (x):"];
    assert_eq!(texts.map(|text| accepted!(G::stmt(), text)), [false, false, true, true]);
    assert_eq!(rejected!(G::stmt(), "match (x);").message(), r#"expected ":", found ";""#);
}

#[test]
fn on_one_rule_the_search_goes_first_and_greedy_picks_among_its_parses() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        soft "print" as NAME;
        #[greedy]
        #[lookahead(*)]
        pub stmt -> &'static str ::= expr ("=" expr)? => { "name" } | "print" expr => { "keyword" };
        expr ::= NAME ("(" expr ")")? | "(" expr ")";
    }
    assert_eq!(accepted!(G::stmt(), "print (((x))) = x"), "name");
    assert_eq!(accepted!(G::stmt(), "print (((x)))"), "keyword");
}

#[test]
fn an_item_goes_before_its_rule() {
    grammar! {
        grammar G;
        #[lookahead(*)]
        pub eager ::= #[greedy] "a"? "a" "b" | other;
        #[lookahead(*)]
        pub patient ::= "a"? "a" "b" | other;
        other ::= "a"* "c";
    }
    accepted!(G::eager(), "aab");
    accepted!(G::eager(), "aaaaac");
    accepted!(G::patient(), "ab");
    assert_eq!(rejected!(G::eager(), "ab").span(), 1..2);
}

#[test]
fn a_rule_goes_before_the_grammar() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        pub first ::= eager "a" "b";
        pub second ::= patient "a" "b";
        #[greedy]
        eager ::= "a" | ε;
        patient ::= "a" | ε;
    }
    accepted!(G::first(), "aab");
    accepted!(G::second(), "ab");
    assert_eq!(rejected!(G::first(), "ab").message(), r#"expected "a", found "b""#);
}

#[test]
fn the_grammar_searches_where_a_rule_does_not_look_far_enough() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        #[lookahead(2)] #[allow(no_effect)]
        start -> u8 ::= "a" "b" => { 1 } | "a"+ "c" => { 2 } | "a"+ "d" => { 3 };
    }
    assert_eq!(["ab", "aaaaac", "aaaaad"].map(|text| accepted!(G::start(), text)), [1, 2, 3]);
}

#[test]
fn only_a_choice_that_four_tokens_cannot_decide_searches() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        pub one ::= "a" | "b";
        pub four ::= "a" "a" "a" "b" | "a" "a" "a" "c";
        pub five ::= "a" "a" "a" "a" "b" | "a" "a" "a" "a" "c";
        pub inside ::= "b" (five "b")? five;
    }
    let searching = G::INFO.rules().filter(|rule| rule.searches()).map(|rule| rule.name());
    assert_eq!(Vec::from_iter(searching), ["five", "inside"]);
    let printed = G::INFO.to_string();
    let (_, section) = printed.split_once("Choices that search").expect(&printed);
    let section = section.split("\n\n").next().unwrap();
    assert!(section.contains("five") && !section.contains("four"), "{printed}");
}

#[test]
fn info_shows_each_search_with_its_rivals_and_an_input() {
    let line = line!();
    grammar! {
        #![lookahead(*)] #![left_recursive]
        grammar G;
        token N = r"[a-z]+";
        start ::= "do" statement;
        statement ::= path "=" N
                    | path ";";
        path ::= path "." N | N;
    }
    let [rule, other] = [line + 6, line + 7];
    let wanted = format!(
        r#"Choices that search
statement (line {rule}), on N
  statement ::= path "=" N    (line {rule})
  statement ::= path ";"    (line {other})
  still undecided after: "do" • N "." N "."
"#
    );
    assert!(G::INFO.to_string().ends_with(&wanted), "{}", G::INFO);
}

#[test]
fn info_has_no_section_for_searches_if_there_are_none() {
    grammar! { #![lookahead(*)] grammar G; start ::= "a" "b" | "a" "c"; }
    assert!(!G::INFO.to_string().contains("search"));
}
