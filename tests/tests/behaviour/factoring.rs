//! `#[left_factor]` beside lists, `#[greedy]` and the search. No grammar is called ambiguous.

#![deny(deprecated)]

#[test]
fn a_repetition_merges_with_one_that_cannot_be_empty() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        #[left_factor]
        pub from -> (usize, Option<&str>) ::= dots:"."* name:NAME => { (dots.len(), Some(name)) }
                                            | dots:"."+           => { (dots.len(), None) };
    }
    assert_eq!(accepted!(G::from(), "a"), (0, Some("a")));
    assert_eq!(accepted!(G::from(), "...a"), (3, Some("a")));
    assert_eq!(accepted!(G::from(), ".."), (2, None));
    assert_eq!(rejected!(G::from(), "").message(), r#"expected NAME or ".", found end of input"#);
}

#[test]
fn lists_that_start_alike_keep_their_actions() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        token NAME = r"[a-z]+";
        #[left_factor] #[allow(no_effect)]
        pub params -> usize ::= a:(NAME ",")* "*" => { a.len() } | NAME b:("," NAME)* => { 1 + b.len() };
    }
    let counts = ["*", "a", "a, b, c, *", "a, b, c, d"].map(|text| accepted!(G::params(), text));
    assert_eq!(counts, [0, 1, 3, 4]);
    assert_eq!(rejected!(G::params(), "a, b, c *").span(), 8..9);
}

#[test]
fn a_rule_without_a_conflict_gets_none() {
    grammar! {
        #![left_factor]
        grammar G;
        token NAME = r"[a-z]+";
        soft "match" as NAME;
        #[greedy]
        pub stmt -> bool ::= list ";" => { false } | "match" list ":" => { true };
        list ::= expr ("," expr)* ","?;
        expr ::= NAME ("(" list ")")* | "(" list ")";
    }
    assert!(accepted!(G::stmt(), "match a, b,:"));
    assert!(accepted!(G::stmt(), "match (a):"));
    assert!(!accepted!(G::stmt(), "f(a, match,), b;"));
}

#[test]
fn greedy_holds_in_a_rule_that_is_factored_into_another() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        soft "opt" as NAME;
        #[left_factor]
        #[greedy] #[allow(no_effect)]
        pub item -> &'static str ::= field | group;
        field -> &'static str ::= label:#[greedy] label? path NAME ";" => { label.map_or("plain", |_| "optional") };
        group -> &'static str ::= label "{" "}" => { "group" };
        label ::= "opt";
        path ::= "."? NAME ("." NAME)*;
    }
    let kinds =
        ["a.b c;", "opt a b;", "opt .a b;", "opt {}"].map(|text| accepted!(G::item(), text));
    assert_eq!(kinds, ["plain", "optional", "optional", "group"]);
    assert_eq!(rejected!(G::item(), "opt a;").span(), 5..6);
}

#[test]
fn greedy_reaches_a_choice_that_factoring_makes_in_a_group() {
    grammar! {
        #![left_factor]
        grammar G;
        decl ::= specs name;
        #[greedy] specs ::= #[greedy] ("atomic" "(" "x" ")" | "atomic")*;
        name ::= "x" | "(" name ")";
    }
    accepted!(G::decl(), "atomic atomic (x) (x)");
    accepted!(G::decl(), "atomic x");
    assert_eq!(rejected!(G::decl(), "atomic (x)").span(), 10..10);
}

#[test]
fn the_search_takes_over_where_an_action_stops_factoring() {
    grammar! {
        #![left_factor] #![left_recursive] #![lookahead(*)] #![allow(no_effect)]
        grammar G;
        ty -> Option<bool> ::= bound:binder path "(" ")" => { Some(bound) } | path => { None };
        binder -> bool ::= "for" => { true } | ε => { false };
        path ::= "x" | path "::" "x" => { };
    }
    let types = ["for x()", "x::x::x::x()", "x::x::x::x"].map(|text| accepted!(G::ty(), text));
    assert_eq!(types, [Some(true), Some(false), None]);
}

#[test]
fn the_usual_lists_of_an_lr_grammar() {
    grammar! {
        #![left_recursive] #![left_factor] #![lookahead(*)] #![allow(no_effect)]
        grammar G;
        pub a -> (usize, bool) ::= all:(e ",")* last:e? => { (all.len(), last.is_some()) };
        pub b -> u8 ::= e => { 0 } | e "," => { 1 } | (e ",")+ e => { 2 } | (e ",")+ e "," => { 3 };
        pub c -> u8 ::= e => { 0 } | (e ";")* => { 1 } | (e ";")+ e => { 2 };
        e ::= "x" | "(" e ")";
    }
    let values = ["", "((x))", "x, (((x))),"].map(|text| accepted!(G::a(), text));
    assert_eq!(values, [(0, false), (0, true), (2, false)]);
    let texts = ["((x))", "((x)),", "x, x, ((x))", "x, x, ((x)),"];
    assert_eq!(texts.map(|text| accepted!(G::b(), text)), [0, 1, 2, 3]);
    let texts = ["((x))", "", "x; ((x));", "x; ((x))"];
    assert_eq!(texts.map(|text| accepted!(G::c(), text)), [0, 1, 1, 2]);
    assert_eq!(rejected!(G::b(), "x, x,,").span(), 5..6);
}

#[test]
fn open_and_closed_statements_give_else_to_the_nearest_if() {
    grammar! {
        #![left_recursive] #![left_factor] #![lookahead(*)] #![allow(no_effect)]
        grammar G;
        stmt -> String ::= open | closed;
        open -> String ::= "if" a:stmt => { format!("({a})") }
                         | "if" a:closed "else" b:open => { format!("({a} {b})") };
        closed -> String ::= "if" a:closed "else" b:closed => { format!("({a} {b})") }
                           | "x" => { "x".into() };
    }
    assert_eq!(accepted!(G::stmt(), "if if x else x"), "((x x))");
    assert_eq!(accepted!(G::stmt(), "if if x else x else if x"), "((x x) (x))");
    assert_eq!(accepted!(G::stmt(), "if if if x else x else x"), "(((x x) x))");
    assert_eq!(rejected!(G::stmt(), "if x else x else x").span(), 12..16);
    let chain = "if x else ".repeat(100) + "if x";
    assert_eq!(accepted!(G::stmt(), &chain), "(x ".repeat(100) + "(x" + &")".repeat(101));
}

#[test]
fn a_group_is_not_factored_into_itself() {
    grammar! {
        #![left_factor] #![lookahead(*)]
        grammar G;
        s -> usize ::= "x" inner:("a" s | "a" "x" leaf) "c" => { inner + 1 };
        leaf -> usize ::= "y" => { 0 };
    }
    assert_eq!(accepted!(G::s(), "x a x a x y c c"), 2);
    assert_eq!(rejected!(G::s(), "x a x c").span(), 6..7);
}

#[test]
fn an_operator_rule_that_is_put_in_place_still_leaves_a_token_to_its_user() {
    grammar! {
        #![left_recursive] #![left_factor] #![lookahead(*)]
        grammar G;
        s ::= e "!";
        e ::= "x" | #[postfix(2)] e ("!" "?")? "." | #[prefix(1)] "-" e;
    }
    accepted!(G::s(), "- x !");
    accepted!(G::s(), "- x ! ? . !");
}

#[test]
fn factoring_goes_before_the_search() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        #[left_factor]
        pub factored ::= nest "!" | nest "?";
        pub searched ::= nest "!" | nest "?";
        nest ::= "(" nest ")" | "x";
    }
    let searches = |name| G::INFO.rule(name).unwrap().searches();
    assert_eq!(["factored", "searched"].map(searches), [false, true]);
}

#[test]
fn a_searched_else_goes_to_the_nearest_if_in_either_order() {
    grammar! {
        #![left_factor] #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        pub short -> String ::= "if" a:short => { format!("({a})") }
                              | "if" a:short "else" b:short => { format!("({a} {b})") }
                              | "x" => { "x".into() };
        pub long -> String ::= "if" a:long "else" b:long => { format!("({a} {b})") }
                             | "if" a:long => { format!("({a})") }
                             | "x" => { "x".into() };
    }
    assert_eq!(accepted!(G::short(), "if if x else x"), "((x x))");
    assert_eq!(accepted!(G::long(), "if if x else x"), "((x x))");
}
