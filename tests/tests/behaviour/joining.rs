//! Which brackets join lines, and which blanks indent.

#[test]
fn the_innermost_bracket_decides() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        layout NEWLINE joined by "(", "[";
        lines -> usize ::= all:(value NEWLINE)* => { all.len() };
        value ::= _:NAME | "(" _:value* ")" | "[" _:value* "]" | "{" NEWLINE _:lines "}";
    }
    assert_eq!(accepted!(G::lines(), "(a\n{\nb\n[c\nd]\n}\ne)\nf"), 2);
    assert_eq!(rejected!(G::lines(), "({\na b\n})").span(), 5..6);
    generated!(G::lines());
}

#[test]
fn a_closer_belongs_to_the_opener_of_its_production() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        #[no_skip]
        token TEXT = r##"[^"#\n]+"##;
        layout NEWLINE;
        file ::= (NAME "=" value NEWLINE)*;
        value ::= NAME | "{" separated(value, ",") "}" | "\"" (TEXT | "#{" value "}")* "\"";
    }
    accepted!(G::file(), "a = { \"#{b}\",\n  c }\nd = \"#{e}\"\nf = g\n");
}

#[test]
fn no_odd_blank_moves_a_line_out_of_its_block() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        layout NEWLINE, INDENT, DEDENT;
        top -> Vec<&str> ::= item*;
        item -> &str ::= NAME NEWLINE _:(INDENT item+ DEDENT)?;
    }
    assert_eq!(accepted!(G::top(), "a\n  b\n\x0c  c\n"), ["a"]);
    for blank in ["\u{a0}", "\u{3000}", "\x0b"] {
        assert_eq!(rejected!(G::top(), &format!("a\n  b\n{blank}  c\n")).line(), 3);
    }
}
