//! What a token's regex matches: lazy repetition, fragments, `(?!…)` and case.

use foresee::ErrorKind;

#[test]
fn a_lazy_alternative_leaves_the_others_their_longest_match() {
    grammar! { grammar Strings; token S = r#""[^"\n]*"|""".*?""""#; all -> Vec<&str> ::= S*; }
    grammar! { grammar Numbers; token S = r"[0-9]+|[0-9]+\.[0-9]+|<.*?>"; all -> Vec<&str> ::= S*; }
    assert_eq!(
        accepted!(Strings::all(), r#""""ab""" "" """c""""#),
        [r#""""ab""""#, r#""""#, r#""""c""""#]
    );
    assert_eq!(accepted!(Numbers::all(), "1.5 <a> <b> 2"), ["1.5", "<a>", "<b>", "2"]);
}

#[test]
fn a_lazy_alternative_ends_where_the_regex_crate_ends_it() {
    macro_rules! agrees {
        ($regex:tt, $($text:literal),*) => {{
            grammar! { grammar G; token S = $regex; all ::= S*; }
            let oracle = regex::Regex::new(concat!(r"\A(?:", $regex, ")")).unwrap();
            for text in [$($text),*] {
                let (token, span) = G::tokens(text).next().unwrap();
                assert_eq!(token.ok().map(|_| span), oracle.find(text).map(|found| found.range()), "{text}");
            }
        }};
    }
    agrees!(r"x(?:a*?)*", "xaa", "x");
    agrees!(r"x(?:a|ab)c??", "xabc", "xac", "xb");
    agrees!(r"xa+?b?", "xaab", "xab");
    agrees!(r"x(?:a{1,3}?b)+", "xabaab", "xaaaab");
}

#[test]
fn a_caret_beside_the_start_of_input_means_the_same() {
    grammar! { grammar G; token S = r"\Aa|^b"; all -> Vec<&str> ::= S*; }
    assert_eq!(accepted!(G::all(), "b"), ["b"]);
    assert_eq!(rejected!(G::all(), "a\nb").span(), 2..3);
}

#[test]
fn case_folding_maps_one_character_to_one() {
    grammar! { #![ignore_case] grammar G; word ::= "straße" | "için" | "ışık" | "café"; }
    let accepts = |text| G::word().check(text).is_ok();
    assert_eq!(["CAFÉ", "STRAßE", "IçIN", "ıŞıK"].map(accepts), [true; 4]);
    assert_eq!(["STRASSE", "İÇİN", "IŞIK"].map(accepts), [false; 3]);
}

#[test]
fn a_literal_matches_its_own_spelling_under_ignore_case() {
    grammar! { #![ignore_case] grammar Beside; token W = r"\w+"; unit -> bool ::= "\u{212a}m" => { true } | W W => { false }; }
    grammar! { #![ignore_case] grammar Alone; unit -> &str ::= unit:"\u{212a}m" => { unit }; }
    assert!(accepted!(Beside::unit(), "\u{212a}m"));
    assert_eq!(accepted!(Alone::unit(), "\u{212a}M"), "\u{212a}M");
}

grammar! {
    grammar Numbers;
    token NAME = r"[a-z]+";
    token INT = r"(0|[1-9][0-9]*)(?![0-9a-z.])";
    all -> Vec<&str> ::= (NAME | INT | "é" | ";")*;
}

#[test]
fn not_followed_by_takes_no_text() {
    assert_eq!(accepted!(Numbers::all(), "0 a10;2é3"), ["0", "a", "10", ";", "2", "é", "3"]);
    assert_eq!(lexed!(Numbers, "10;0"), "Int:10 Semicolon:; Int:0");
    assert!(Numbers::all().expected_after("10").unwrap().contains(&"INT"));
    assert!(generated!(Numbers::all()).iter().any(|text| text.contains(char::is_numeric)));
}

#[test]
fn not_followed_by_refuses_shorter_matches_too() {
    for text in ["01", "12a", "1."] {
        let error = rejected!(Numbers::all(), text);
        assert_eq!((error.kind(), error.span().start), (ErrorKind::InvalidToken, 0), "{text}");
    }
}

#[test]
fn not_followed_by_holds_for_its_own_alternative_and_lets_others_win() {
    grammar! {
        grammar G;
        token FLOAT = r"[0-9]+\.(?![.\p{L}])|[0-9]+\.[0-9]+";
        token INT = r"[0-9]+";
        token NAME = r"\p{L}+";
        skip r"--(?![>])";
        all -> Vec<&str> ::= (FLOAT | INT | NAME | ".." | "." | "-" | ">")*;
    }
    assert_eq!(
        accepted!(G::all(), "1..2 3.é 4.5.a 6."),
        ["1", "..", "2", "3", ".", "é", "4.5", ".", "a", "6."]
    );
    assert_eq!(lexed!(G, "6.→"), "Float:6. error:→");
    assert_eq!(accepted!(G::all(), "a -- b --> --"), ["a", "b", "-", "-", ">"]);
}

#[test]
fn not_followed_by_with_flags_scanners_and_contextual_tokens() {
    fn line(_: &str, rest: &str) -> Option<usize> {
        rest.find('\n')
    }
    grammar! {
        #![contextual]
        grammar G;
        token UNIT = r"(?i)px(?![a-z])";
        token N = r"[0-9]+";
        token NOTE = r"--(?![0-9])" => line;
        sizes -> Vec<&str> ::= (N _:UNIT | NOTE | "-" "-" N)*;
    }
    assert_eq!(accepted!(G::sizes(), "1PX2px --3 --a 4\n"), ["1", "2", "3", "--a 4"]);
    assert_eq!(rejected!(G::sizes(), "1pxY").span().start, 1);
}

#[test]
fn a_fragment_is_a_group_and_not_a_token() {
    grammar! {
        grammar G;
        token PAIR = r"<(?&EITHER){2}>";
        fragment EITHER = r"a|(?&DIGIT)";
        fragment DIGIT = r"[0-9]";
        skip r"#(?&DIGIT)+";
        all -> Vec<&str> ::= PAIR*;
    }
    assert_eq!(accepted!(G::all(), "<a1> #12 <2a>"), ["<a1>", "<2a>"]);
    assert_eq!(rejected!(G::all(), "<a>").kind(), ErrorKind::InvalidToken);
    assert_eq!(lexed!(G, "a"), "error:a");
    assert_eq!(G::all().expected_after(""), Ok(vec!["PAIR", "end of input"]));
    assert!(!G::INFO.to_string().contains("DIGIT"));
    assert!(generated!(G::all()).iter().any(|text| text.contains("<a")));
}

#[test]
fn flags_flow_into_a_fragment_but_not_out_and_not_x() {
    grammar! {
        grammar G;
        fragment WORDS = r"a b";
        fragment ANY_CASE = r"(?i)c";
        token INTO = r"(?ix) < (?&WORDS) >";
        token OUT = r"(?&ANY_CASE)d";
        all -> Vec<&str> ::= (INTO | OUT)*;
    }
    assert_eq!(accepted!(G::all(), "<A b> Cd"), ["<A b>", "Cd"]);
    assert_eq!(rejected!(G::all(), "<ab>").span().start, 0);
    assert_eq!(rejected!(G::all(), "cD").span().start, 0);
}

#[test]
fn a_fragment_does_not_hide_a_built_in() {
    grammar! {
        grammar G;
        fragment trailing = r"x+";
        token A = r"a(?&trailing)";
        all -> Vec<&str> ::= trailing(A, ",");
    }
    assert_eq!(accepted!(G::all(), "ax, axx,"), ["ax", "axx"]);
}

#[test]
fn a_fragment_may_be_empty_or_lazy() {
    grammar! {
        grammar G;
        fragment SIGN = r"[+-]?";
        fragment BODY = r".*?";
        token S = r"(?&SIGN)[0-9]|(?&SIGN)[0-9]\.[0-9]|<(?&BODY)>";
        all -> Vec<&str> ::= S*;
    }
    assert_eq!(accepted!(G::all(), "-1.5 2 <a> <b>"), ["-1.5", "2", "<a>", "<b>"]);
}

#[test]
fn the_new_forms_are_plain_text_in_a_class_or_after_an_escape() {
    grammar! {
        grammar G;
        token CLASS = r"[(?&A)!]+";
        token ESCAPED = r"x\(?&B\)|y\(?!\)";
        all -> Vec<&str> ::= (CLASS | ESCAPED)*;
    }
    assert_eq!(accepted!(G::all(), "(?&A)! x&B) y(!)"), ["(?&A)!", "x&B)", "y(!)"]);
}

#[test]
fn flags_may_stand_before_a_leading_anchor() {
    grammar! { grammar G; token REM = r"(?i)\Arem"; all ::= REM*; }
    accepted!(G::all(), "REM");
    assert_eq!(rejected!(G::all(), "rem rem").span().start, 4);
}
