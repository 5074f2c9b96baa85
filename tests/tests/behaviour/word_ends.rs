//! Where a keyword of a contextual grammar may end.

#[test]
fn a_keyword_does_not_split_a_name() {
    grammar! {
        #![contextual]
        grammar Dashes;
        token NAME = r"[a-z-]+";
        command -> (&str, &str) ::= "move" NAME "to" NAME;
    }
    assert_eq!(accepted!(Dashes::command(), "move a to -b"), ("a", "-b"));
    for text in ["move a tob", "move a to-b"] {
        assert_eq!(rejected!(Dashes::command(), text).span().start, 7);
    }
}

#[test]
fn only_a_whole_longer_name_hides_a_keyword() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+(-[a-z]+)*";
        token NUMBER = r"[0-9]+";
        range ::= "to" "-" (_:NAME | _:NUMBER);
    }
    accepted!(G::range(), "to-1");
    accepted!(G::range(), "to -b");
    assert_eq!(rejected!(G::range(), "to-b").span(), 0..4);
}

#[test]
fn a_letter_is_no_keyword_where_no_token_is_a_word() {
    grammar! {
        #![contextual]
        grammar G;
        token DIGITS = r"[0-9]+";
        size -> (&str, &str) ::= DIGITS "x" DIGITS;
    }
    assert_eq!(accepted!(G::size(), "4x3"), ("4", "3"));
}
