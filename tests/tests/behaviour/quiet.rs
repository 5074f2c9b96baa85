//! `parse_quiet`. `accepted!` and `rejected!` hold it to `parse` in the other files too.

grammar! {
    grammar Sums;
    skip r"(?s)/\*.*?\*/";
    token N = r"[0-9]+";
    token STRING = r#""[^"\n]*""#;
    sum -> u8 ::= all:separated1(term, ("+" | "/" "*"?)) => { all.iter().sum() };
    term -> u8 ::= n:N =>? { n.parse() } | "(" sum ")" | STRING => { 0 };
}

#[test]
fn gives_the_value_or_where_the_error_starts() {
    assert_eq!(Sums::sum().parse_quiet("1 + (2 + 3)"), Ok(6));
    let wrong = [
        ("1 + + 2", 4),
        ("1 +  ", 5),
        ("", 0),
        ("\u{feff}", 3),
        ("1 /* a */ 2", 10),
        ("1 + é", 4),
        ("1 + \"a", 4),
        ("1 + (2 + 300)", 9),
    ];
    for (text, offset) in wrong {
        assert_eq!(Sums::sum().parse_quiet(text), Err(offset), "{text:?}");
        assert_eq!(Sums::sum().parse(text).unwrap_err().span().start, offset, "{text:?}");
    }
}

#[test]
fn blames_an_unclosed_comment_as_far_back_as_parse_does() {
    let offsets = (0..20).map(|terms| {
        let text = format!("1 /* {} )", "0 + ".repeat(terms));
        let offset = Sums::sum().parse_quiet(&text).unwrap_err();
        assert_eq!(offset, Sums::sum().parse(&text).unwrap_err().span().start, "{text:?}");
        offset
    });
    assert_eq!(offsets.filter(|&offset| offset == 2).count(), 8);
}

#[test]
fn keeps_to_the_depth_limit() {
    for depth in 0..8 {
        let (parser, text) = (Sums::sum().max_depth(depth), "1 + ((((((((2))))))))");
        assert_eq!(parser.parse_quiet(text), Err(parser.parse(text).unwrap_err().span().start));
    }
}

#[test]
fn finds_the_token_that_lookahead_stopped_at() {
    grammar! { grammar Ahead; #[lookahead(3)] s ::= "a" "b" "c" | "a" "b" "d" "e"; }
    assert_eq!(Ahead::s().parse_quiet("a b e"), Err(4));
}

#[test]
fn takes_a_context() {
    grammar! { grammar Count(total: &mut usize); ones ::= one*; one ::= "1" => { *total += 1 }; }
    let mut total = 0;
    assert_eq!(Count::ones().parse_quiet_with("1 1 x 1", &mut total), Err(4));
    assert_eq!(total, 2);
}
