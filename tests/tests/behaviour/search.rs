//! Which sentences `#[lookahead(*)]` accepts, and which parse it takes.

#![deny(deprecated)]

use foresee::ErrorKind;

use crate::DESCENDS;

#[test]
fn a_language_that_has_no_ll_k_grammar() {
    grammar! {
        grammar G;
        #[lookahead(*)]
        s -> (char, usize) ::= n:balanced => { ('b', n) } | n:other => { ('c', n) };
        balanced -> usize ::= "a" n:balanced "b" => { n + 1 } | ε => { 0 };
        other -> usize ::= "a" n:other "c" => { n + 1 } | "d" => { 0 };
    }
    let start = "a".repeat(50);
    assert_eq!(accepted!(G::s(), ""), ('b', 0));
    assert_eq!(accepted!(G::s(), &(start.clone() + &"b".repeat(50))), ('b', 50));
    assert_eq!(accepted!(G::s(), &(start + "d" + &"c".repeat(50))), ('c', 50));
}

#[test]
fn no_sentence_is_lost_to_an_earlier_alternative() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        pub odd -> usize ::= "a" n:odd "a" => { n + 1 } | "a" => { 0 };
        pub last -> usize ::= before:"a"* "a" "a" "a" "a" "a" => { before.len() };
    }
    for count in 1..20 {
        let text = "a".repeat(count);
        assert_eq!(G::odd().parse(&text).ok(), (count % 2 == 1).then_some(count / 2));
        assert_eq!(G::last().parse(&text).ok(), count.checked_sub(5));
    }
}

#[test]
fn a_second_empty_alternative_takes_what_a_greedy_first_one_cannot() {
    grammar! {
        #![allow(ambiguous)]
        grammar G;
        s -> u8 ::= maybe "a" "b";
        #[lookahead(*)]
        maybe -> u8 ::= #[greedy] "a"? => { 1 } | ε => { 2 };
    }
    assert_eq!(accepted!(G::s(), "a a b"), 1);
    assert_eq!(accepted!(G::s(), "a b"), 2);
}

#[test]
fn panic_mode_gets_past_a_search_that_is_too_deep() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        s ::= "begin" item* "end";
        item ::= nest "!" | nest "?";
        nest ::= "(" nest ")" | "x";
    }
    for depth in 0..4 {
        let parser = G::s().max_depth(depth).recovery(foresee::Recovery::Panic);
        assert!(!parser.tree("( x ) ! end").1.is_empty());
    }
}

#[test]
fn the_callers_decide_what_strong_ll_k_cannot() {
    grammar! {
        #![lookahead(*)]
        grammar G;
        start -> bool ::= "x" taken:maybe "a" "b"* "!" => { taken }
                        | "y" taken:maybe "b"* "!"     => { taken };
        maybe -> bool ::= "a" => { true } | ε => { false };
    }
    let texts = ["x a bbbb!", "y a bbbb!", "x a a bbbb!", "y bbbb!"];
    assert_eq!(texts.map(|text| accepted!(G::start(), text)), [false, true, true, false]);
}

#[test]
fn of_several_parses_the_first_alternative_wins() {
    grammar! {
        #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        token NAME = r"[a-z]+";
        pub c -> &'static str ::= declaration | product;
        pub maths -> &'static str ::= product | declaration;
        declaration -> &'static str ::= NAME "*"* NAME => { "declaration" };
        product -> &'static str ::= separated1(NAME, "*") => { "product" };
    }
    let texts = ["a * b", "a ** b", "a * b * c"];
    assert_eq!(
        texts.map(|text| accepted!(G::c(), text)),
        ["declaration", "declaration", "product"]
    );
    assert_eq!(
        texts.map(|text| accepted!(G::maths(), text)),
        ["product", "declaration", "product"]
    );
}

#[test]
fn of_several_parses_the_first_option_or_repetition_is_taken() {
    grammar! {
        grammar G;
        #[lookahead(*)] #[allow(ambiguous)]
        pub lists -> (usize, usize) ::= a:"x"* b:"x"+ => { (a.len(), b.len()) };
        #[lookahead(*)] #[allow(ambiguous)]
        pub stmt -> String ::= "if" a:stmt b:("else" stmt)? => { format!("({a} {})", b.unwrap_or("-".into())) }
                             | "x" => { "x".into() };
    }
    assert_eq!(accepted!(G::lists(), "xxxxxxx"), (6, 1));
    assert_eq!(accepted!(G::stmt(), "if if x else x"), "((x x) -)");
}

#[test]
fn the_first_choice_at_which_two_parses_differ_decides() {
    grammar! {
        #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        pair -> (u8, u8) ::= part part;
        part -> u8 ::= "x" => { 1 } | "x" "x" "x" => { 3 } | "x" "x" => { 2 };
    }
    let texts = ["xxx", "xxxx", "xxxxx"];
    assert_eq!(texts.map(|text| accepted!(G::pair(), text)), [(1, 2), (1, 3), (3, 2)]);
}

#[test]
fn no_action_runs_for_a_rival_that_loses() {
    grammar! {
        grammar G(log: &mut Vec<String>);
        token NAME = r"[a-z]";
        #[lookahead(*)]
        line ::= target* "=" => { log.push("assign".into()) } | value* ";" => { log.push("use".into()) };
        target ::= name:NAME =>? { log.push(format!("set {name}")); if name == "z" { Err("constant") } else { Ok(()) } };
        value ::= name:NAME => { log.push(format!("get {name}")) };
    }
    let run = |text| {
        let mut log = Vec::new();
        let result = G::line().parse_with(text, &mut log);
        (result.err().map(|error| error.kind()), log.join(", "))
    };
    assert_eq!(run("abcde="), (None, "set a, set b, set c, set d, set e, assign".into()));
    assert_eq!(run("abcdz;"), (None, "get a, get b, get c, get d, get z, use".into()));
    assert_eq!(run("azcde="), (Some(ErrorKind::Action), "set a, set z".into()));
    assert_eq!(run("abcde"), (Some(ErrorKind::UnexpectedEnd), String::new()));
}

#[test]
fn operators_have_their_levels_inside_a_search() {
    grammar! {
        #![lookahead(*)] #![left_recursive]
        grammar G;
        token N = r"[0-9]";
        line -> i32 ::= e "!" | a:e "?" => { -a };
        e -> i32 ::= #[nonassoc(1)] a:e "<" b:e => { i32::from(a < b) }
                   | #[left(2)] a:e "-" b:e => { a - b }
                   | #[left(3)] a:e "*" b:e => { a * b }
                   | n:N =>? { n.parse() };
    }
    assert_eq!(accepted!(G::line(), "9 - 2 * 3 - 1 ?"), -2);
    assert_eq!(rejected!(G::line(), "1 - 1 < 2 < 3 !").span(), 10..11);
}

grammar! {
    #![lookahead(*)]
    grammar Arrows;
    pub expr -> usize ::= depth:pattern "=>" expr => { depth } | "(" depth:expr ")" => { depth + 1 } | "x" => { 0 };
    pattern -> usize ::= "(" depth:pattern ")" => { depth + 1 } | "x" => { 0 };
    pub uneven -> bool ::= nest "!" => { true } | "("* "x" ")"* "?" => { false };
    nest ::= "(" nest ")" | "x";
}

fn nested(depth: usize) -> String {
    "(".repeat(depth) + "x" + &")".repeat(depth)
}

#[test]
fn a_search_needs_no_thread_stack() {
    let test = || {
        let text = nested(20_000) + "?";
        assert_eq!(Arrows::uneven().max_depth(usize::MAX).parse(&text), Ok(false));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_search_obeys_max_depth() {
    let (parser, text) = (Arrows::expr().max_depth(20), nested(10_000));
    assert_eq!(accepted!(parser, &nested(15)), 15);
    for error in [parser.parse(&text).unwrap_err(), parser.tree(&text).1.remove(0)] {
        assert_eq!(error.kind(), ErrorKind::TooDeep);
        assert!((18..=22).contains(&error.span().start), "{error}");
    }
}

#[test]
fn the_winner_is_too_deep_where_it_passed_the_limit() {
    let (parser, text) = (Arrows::uneven().max_depth(20), nested(300) + "!");
    let error = parser.check(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert!((18..=22).contains(&error.span().start), "{error}");
}

#[test]
fn a_search_is_too_deep_only_when_all_its_rivals_are() {
    let parser = Arrows::uneven().max_depth(20);
    assert!(!accepted!(parser, &(nested(100) + "?")));
    assert!(parser.parse(&(nested(100) + "!")).is_err());
}

/// The budget is linear in the input, so it would stop searches that each began anew.
#[test]
fn nested_and_repeated_searches_stay_within_the_budget() {
    grammar! {
        #![lookahead(*)] #![allow(ambiguous)]
        grammar Lists;
        items ::= item items | "!";
        item ::= "x" | "x" "x"* "?";
    }
    let depth = if DESCENDS { 200 } else { 4000 };
    assert_eq!(Arrows::expr().parse(&nested(depth)), Ok(depth));
    assert_eq!(Arrows::expr().parse(&(nested(depth) + " => x")), Ok(depth));
    assert_eq!(Lists::items().check(&("x".repeat(20_000) + "!")), Ok(()));
}

/// Each thread takes what the parser has learnt out of one pool, and puts it back.
#[test]
fn threads_that_share_a_grammar_get_the_same_results() {
    let run = |depth: usize| {
        for text in [nested(depth), nested(depth) + " => x"] {
            assert_eq!(accepted!(Arrows::expr(), &text), depth);
        }
    };
    std::thread::scope(|scope| {
        for first in 0..8 {
            scope.spawn(move || (first..40).for_each(run));
        }
    });
}

#[test]
fn the_budget_ends_a_search_that_is_too_ambiguous() {
    grammar! {
        #![lookahead(*)] #![allow(ambiguous)]
        grammar G;
        tree -> usize ::= "x" a:tree b:tree => { a + b } | "x" => { 1 };
    }
    let parser = G::tree().max_depth(usize::MAX);
    assert_eq!(accepted!(parser, &"x".repeat(41)), 21);
    let text = "x".repeat(6001);
    let error = parser.parse(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooAmbiguous, "{error}");
    // What the first call has learnt does not stretch the budget of the next.
    assert_eq!(parser.check(&text), Err(error));
    let (tree, errors) = parser.tree(&text);
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.kind())), [ErrorKind::TooAmbiguous]);
}
