//! What each form yields.

use std::cell::Cell;
use std::error::Error as _;
use std::num::ParseIntError;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use foresee::ErrorKind;

#[test]
fn sums() {
    grammar! {
        /// Sums of integers.
        pub grammar Sums;

        token NUMBER = r"[0-9]+";
        skip r"#[^\n]*";

        pub sum -> i64 ::= first:atom rest:("+" atom)* => { first + rest.iter().sum::<i64>() };

        atom -> i64 ::= n:NUMBER =>? { n.parse() }
                      | "(" sum ")";
    }
    assert_eq!(Sums::sum().parse("1 + (2 + 3) # six"), Ok(6));
    let error = Sums::sum().parse("1 +\n 99999999999999999999").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 5..25));
    assert_eq!(error.to_string(), "2:2: number too large to fit in target type");
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert_eq!(Sums::sum().check("99999999999999999999"), Ok(()));
}

#[test]
fn every_spelling_of_the_forms() {
    grammar! {
        grammar G;
        token N = r"[0-9]";
        pub option -> (Option<&str>, Option<&str>) ::= N? "," ['+' N];
        pub repeats -> (Vec<&str>, Vec<&str>, Vec<&str>) ::= N* "," {"+" N} "," N+;
        pub literals -> (&str, Option<&str>, Vec<&str>) ::= ("+" | "-") "!"? "."*;
        pub tuples -> Vec<(&str, &str)> ::= (N "=" N)*;
        pub bound -> String ::= a:"(" N b:")" => { format!("{a}{b}") };
        pub ignored -> &str ::= _:N N;
        pub counted -> (usize, bool) ::= a:nothing* b:("," nothing)? => { (a.len(), b.is_some()) };
        pub empties ::= a b c;
        nothing ::= "." N;
        a ::= ε; b ::= λ; c ::= ;
    }
    assert_eq!(G::option().parse("1,"), Ok((Some("1"), None)));
    assert_eq!(G::option().parse(",+2"), Ok((None, Some("2"))));
    assert_eq!(G::repeats().parse("12,,3"), Ok((vec!["1", "2"], vec![], vec!["3"])));
    assert_eq!(G::repeats().parse(",+1+2,34"), Ok((vec![], vec!["1", "2"], vec!["3", "4"])));
    assert!(G::repeats().parse(",,").is_err());
    assert_eq!(G::literals().parse("-!.."), Ok(("-", Some("!"), vec![".", "."])));
    assert_eq!(G::tuples().parse("1=2 3=4"), Ok(vec![("1", "2"), ("3", "4")]));
    assert_eq!(G::bound().parse("(1)").unwrap(), "()");
    assert_eq!(G::ignored().parse("12"), Ok("2"));
    assert_eq!(G::counted().parse(".1.2,.3"), Ok((2, true)));
    assert_eq!(G::empties().parse(" "), Ok(()));
}

#[test]
fn lists() {
    grammar! {
        grammar G;
        token N = r"[0-9]";
        pub any -> Vec<&str> ::= separated(N, ",");
        pub some -> Vec<&str> ::= separated1(N, ",");
        pub loose -> Vec<&str> ::= trailing(N, "," | ";");
        pub some_loose -> Vec<&str> ::= trailing1(N, ",");
        pub nested -> Vec<Vec<&str>> ::= separated1(separated(N, ","), ";");
    }
    let verdicts = |text| {
        [
            G::any().parse(text),
            G::some().parse(text),
            G::loose().parse(text),
            G::some_loose().parse(text),
        ]
        .map(|result| result.ok().map(|items| items.concat()))
    };
    let all = |text: &str| Some(text.to_string());
    assert_eq!(verdicts(""), [all(""), None, all(""), None]);
    assert_eq!(verdicts("1,2"), [all("12"), all("12"), all("12"), all("12")]);
    assert_eq!(verdicts("1,2,"), [None, None, all("12"), all("12")]);
    assert_eq!(verdicts(","), [None, None, None, None]);
    assert_eq!(G::nested().parse("1,2;;3"), Ok(vec![vec!["1", "2"], vec![], vec!["3"]]));
}

#[test]
fn spans_leave_out_the_space_around_them() {
    grammar! {
        grammar G;
        token W = r"\w+";
        pub words -> Vec<(&str, Range<usize>)> ::= spanned(W)*;
        pub call -> [Range<usize>; 2] ::= W "(" inside:inside ")" @all => { [all, inside] };
        inside -> Range<usize> ::= W? "!"? @span => { span };
    }
    assert_eq!(G::words().parse(" é  bc "), Ok(vec![("é", 1..3), ("bc", 5..7)]));
    assert_eq!(G::call().parse(" f( x ) "), Ok([1..7, 4..5]));
    assert_eq!(G::call().parse("f( ! )"), Ok([0..6, 3..4]));
    assert_eq!(G::call().parse("f(  )"), Ok([0..5, 2..2]));
}

#[test]
fn an_empty_rule_has_the_span_of_its_node() {
    grammar! {
        grammar G(spans: &mut Vec<Range<usize>>);
        pub file ::= flags ("a" item | "b" maybe | "c" list | "d" last | "e" export)* "z";
        item ::= flags flags "fn" flags @span => { spans.push(span) };
        maybe ::= flags "x"? @span => { spans.push(span) };
        #[left_recursive]
        list ::= list "y" @span => { spans.push(span) } | @span => { spans.push(span) };
        last ::= "l" flags @span => { spans.push(span) };
        #[left_factor]
        export ::= "out" function | "out" constant;
        function ::= flags "fn" @span => { spans.push(span) };
        constant ::= flags "const" @span => { spans.push(span) };
        flags ::= @span => { spans.push(span) };
    }
    fn nodes(node: foresee::Node<'_, G>, spans: &mut Vec<Range<usize>>) {
        for child in node.children() {
            if let foresee::Child::Node(inner) = child {
                nodes(inner, spans);
                assert!(
                    node.span().start <= inner.span().start && inner.span().end <= node.span().end
                );
                if inner.name() != "export" {
                    spans.push(inner.span());
                }
            }
        }
    }
    let mut spans = Vec::new();
    G::file().parse_with(" a   fn z", &mut spans).unwrap();
    assert_eq!(spans, [1..1, 5..5, 5..5, 7..7, 5..7]);
    for text in ["  a  fn  b  x  b  z", "z", "c  y  y  c  d  l  z ", "e  out  fn  e  out  const  z"]
    {
        let (mut parsed, mut in_tree) = (Vec::new(), Vec::new());
        G::file().parse_with(text, &mut parsed).unwrap();
        nodes(G::file().tree(text).0.root(), &mut in_tree);
        assert_eq!(parsed, in_tree, "{text}");
        // After an error, the actions run on the derivation and not in the driver.
        let mut recovered = Vec::new();
        assert_eq!(G::file().recover_with(&format!("{text} ?"), &mut recovered).1.len(), 1);
        assert_eq!(recovered, in_tree, "{text}");
    }
}

#[test]
fn an_empty_span_is_the_same_if_factoring_puts_its_action_off() {
    grammar! {
        grammar G;
        #[left_factor]
        pub item -> Range<usize> ::= flags "d" | flags "c";
        flags -> Range<usize> ::= separated("c", ",") @span => { span };
    }
    assert_eq!(G::item().parse(" c"), Ok(1..1));
    assert_eq!(G::item().recover(" c ?").0, Some(1..1));
}

#[test]
fn rules_with_parameters() {
    grammar! {
        grammar G;
        token N = r"[0-9]+";
        pub start -> (u8, Vec<&str>, (u8, &str), &str) ::= parens(number) parens(N*) pair(number, N) parens("!");
        number -> u8 ::= n:N =>? { n.parse() };
        parens(X) -> X ::= "(" X ")";
        pair(A, B) -> (A, B) ::= a:A ":" b:B => { (a, b) };
        pub chain -> Vec<u8> ::= reversed(number);
        reversed(X) -> Vec<X> ::= x:X mut rest:reversed(X) => { rest.push(x); rest } | => { vec![] };
    }
    assert_eq!(G::start().parse("(1) (2 3) 4:5 (!)"), Ok((1, vec!["2", "3"], (4, "5"), "!")));
    assert_eq!(G::chain().parse("1 2 3"), Ok(vec![3, 2, 1]));
}

#[test]
fn names() {
    grammar! {
        grammar G;
        token id = r"[A-Za-z]+";
        token spanned = "@";
        pub <id-list> ::= id id_list_tail $$;
        <id-list-tail> ::= "," id <id-list-tail> | ε;
        pub type -> (&str, &str) ::= spanned (match);
        match -> &str ::= separated;
        separated -> &str ::= id;
        pub token ::= skip; skip ::= grammar; grammar ::= "!";
    }
    assert!(G::id_list().check("A, B, C").is_ok());
    assert_eq!(G::r#type().parse("@ x"), Ok(("@", "x")));
    assert!(G::token().check("!").is_ok());
    assert_eq!((GRule::IdListTail.name(), GToken::Comma.name()), ("<id-list-tail>", "\",\""));
}

/// It is neither `Clone`, `Debug` nor `Default`.
struct Counted<'a>(&'a Cell<i32>);

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

#[test]
fn values_are_dropped_once_however_the_parse_ends() {
    grammar! {
        grammar G<'a>(live: &'a Cell<i32>);
        pub list -> Vec<Counted<'a>> ::= item*;
        #[recover({ live.set(live.get() + 1); Counted(live) })]
        item -> Counted<'a> ::= "x" => { live.set(live.get() + 1); Counted(live) }
                              | "(" mut inner:item+ item_end =>? { inner.pop().ok_or("empty") }
                              | "fail" =>? { Err("failed") }
                              | "panic" => { std::panic::resume_unwind(Box::new(())) };
        item_end ::= ")";
    }
    let live = Cell::new(0);
    let values = G::list().parse_with("x (x x) x", &live);
    assert_eq!(live.get(), 3);
    drop(values);
    for text in ["x (x x", "x (x fail)", "x (x panic)", "x (x ?", "x ) ( x"] {
        let parsed = catch_unwind(AssertUnwindSafe(|| G::list().parse_with(text, &live).is_ok()));
        assert!(!parsed.unwrap_or(false));
        let _ = catch_unwind(AssertUnwindSafe(|| drop(G::list().recover_with(text, &live))));
        assert_eq!(live.get(), 0, "{text}");
    }
}

#[test]
fn a_value_can_be_dropped_inside_a_group() {
    grammar! {
        grammar G;
        token N = r"[0-9]";
        token END = r"[;.]";
        start -> (Vec<&str>, Vec<(&str, &str)>) ::= many(N _:END+) "!" many(N END);
        many(X) -> Vec<X> ::= X*;
    }
    assert_eq!(G::start().parse("1;. 2; ! 3."), Ok((vec!["1", "2"], vec![("3", ".")])));
}
