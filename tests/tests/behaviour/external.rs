//! Tokens from the user's own lexer.

use std::cell::{Cell, RefCell};

use foresee::ErrorKind;
use logos::Logos;

#[derive(Logos, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Tok<'a> {
    #[token("+")]
    Plus,
    #[token("=")]
    Equals,
    #[token("?")]
    Undeclared,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(i64),
    #[regex("[a-z]+")]
    Name(&'a str),
    #[regex("'[a-z]*'", |lexer| Owned(lexer.slice().into()))]
    Text(Owned),
}

/// It is not `Clone`.
#[derive(Debug, PartialEq)]
struct Owned(String);

grammar! {
    grammar G;
    extern Tok<'input>;
    token "+" = Tok::Plus;
    token "=" = Tok::Equals;
    token "let" = Tok::Name("let");
    token NUM -> i64 = Tok::Num(n) => { n };
    token NAME -> &'input str = Tok::Name(name) => { name };
    token TEXT -> Owned = Tok::Text(text) => { text };

    #[left_recursive] #[recover(-1)]
    pub sum -> i64 ::= a:sum "+" b:NUM => { a + b } | NUM;
    #[lookahead(2)]
    pub line -> (&'input str, Option<Owned>, std::ops::Range<usize>)
        ::= "let"? name:NAME "=" text:TEXT @span => { (name, Some(text), span) }
          | name:NAME @span                      => { (name, None, span) };
}

#[test]
fn logos_with_and_without_spans() {
    assert_eq!(G::sum().parse_tokens(Tok::lexer("1 + 2 + 3").spanned()), Ok(6));
    assert_eq!(G::sum().parse_tokens(Tok::lexer("1 + 2")), Ok(3));
    assert_eq!(G::sum().parse_tokens([Tok::Num(4), Tok::Plus, Tok::Num(5)]), Ok(9));
    assert_eq!(G::sum().check_tokens([(Tok::Num(4), 0..1)]), Ok(()));
    assert_eq!(
        G::line().parse_tokens(Tok::lexer(" a = 'b' ").spanned()),
        Ok(("a", Some(Owned("'b'".into())), 1..8))
    );
    assert_eq!(G::line().parse_tokens(Tok::lexer("a").spanned()), Ok(("a", None, 0..1)));
    assert!(G::line().check_tokens(Tok::lexer("let a = ''")).is_ok());
}

#[test]
fn errors_count_lines_once_they_have_the_text() {
    let text = "1 +\n+ 2";
    let error = G::sum().parse_tokens(Tok::lexer(text).spanned()).unwrap_err();
    assert_eq!(error.span(), 4..5);
    assert_eq!(error.with_source(text).to_string(), "2:1: expected NUM, found \"+\"");
    for text in ["1 + !", "1 + ?"] {
        let error = G::sum().parse_tokens(Tok::lexer(text).spanned()).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 4..5));
    }
    assert_eq!(G::sum().expected_after_tokens([Tok::Num(1)]), Ok(vec!["\"+\"", "end of input"]));
}

#[test]
fn recovery_trees_and_traces() {
    let text = "1 2 + 3 + 4 + 5 ! + 6";
    let (value, errors) = G::sum().recover_tokens(Tok::lexer(text).spanned());
    assert_eq!((value, errors.len()), (Some(21), 2));
    let (tree, errors) = G::sum().tree_tokens(Tok::lexer(text).spanned());
    assert_eq!(errors.len(), 2);
    assert_eq!(tree.with_source(text).tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    assert_eq!(G::sum().trace_tokens(Tok::lexer(text)).errors().len(), 2);
}

#[test]
fn indents_and_dedents() {
    enum Layout {
        Word(String),
        Indent,
        Dedent,
    }
    fn lex(text: &str) -> Vec<Layout> {
        let (mut tokens, mut open) = (Vec::new(), vec![0]);
        for line in text.lines().chain([""]) {
            let width = line.len() - line.trim_start().len();
            if width > open[open.len() - 1] {
                open.push(width);
                tokens.push(Layout::Indent);
            }
            while open.pop_if(|outer| *outer > width).is_some() {
                tokens.push(Layout::Dedent);
            }
            tokens.extend(line.split_whitespace().map(|word| Layout::Word(word.into())));
        }
        tokens
    }
    grammar! {
        grammar Outline(count: &mut usize);
        extern Layout;
        token WORD -> String = Layout::Word(word) => { word };
        token INDENT = Layout::Indent;
        token DEDENT = Layout::Dedent;
        items -> String ::= all:item+ => { all.join(" ") };
        item -> String ::= word:WORD inner:(INDENT items DEDENT)? => {
            *count += 1;
            inner.map_or(word.clone(), |inner| format!("{word}({inner})"))
        };
    }
    let mut count = 0;
    let outline = Outline::items().parse_tokens_with(lex("a\n  b\n    c\n  d\ne\n f"), &mut count);
    assert_eq!((outline.unwrap().as_str(), count), ("a(b(c) d) e(f)", 6));
}

#[test]
fn results_of_spanned_tokens() {
    assert_eq!(G::sum().parse_tokens([Ok::<_, ()>((Tok::Num(4), 2..3))]), Ok(4));
    assert_eq!(
        G::sum().parse_tokens([Ok((Tok::Num(4), 2..3)), Err("bad")]).unwrap_err().span().start,
        3
    );
}

#[test]
fn a_soft_keyword_gets_the_value_of_the_name() {
    grammar! {
        grammar Arms;
        extern Tok<'input>;
        token "case" = Tok::Name("case");
        token NAME -> &'input str = Tok::Name(word) => { word };
        soft "case" as NAME;
        pub arm -> &str ::= "case" NAME;
    }
    assert_eq!(Arms::arm().parse_tokens(Tok::lexer("case case")), Ok("case"));
    assert_eq!(Arms::arm().parse_tokens(Tok::lexer("case a")), Ok("a"));
    assert_eq!(Arms::arm().recover_tokens(Tok::lexer("case case")), (Some("case"), vec![]));
    assert_eq!(Arms::arm().check_tokens(Tok::lexer("a case")).unwrap_err().span(), 0..1);
}

#[test]
fn an_action_can_steer_the_lexer_in_parse_but_not_in_recover() {
    enum Word {
        Typedef,
        Name,
        Type,
    }
    grammar! {
        grammar Types<'a>(known: &'a Cell<bool>);
        extern Word;
        token "typedef" = Word::Typedef;
        token NAME = Word::Name;
        token TYPE = Word::Type;
        file ::= define TYPE NAME;
        define ::= "typedef" NAME => { known.set(true) };
    }
    fn lex(known: &Cell<bool>) -> impl Iterator<Item = Word> {
        "typedef T T x".split(' ').map(|word| match word {
            "typedef" => Word::Typedef,
            "T" if known.get() => Word::Type,
            _ => Word::Name,
        })
    }
    let known = Cell::new(false);
    assert_eq!(Types::file().parse_tokens_with(lex(&known), &known), Ok(()));
    known.set(false);
    assert_eq!(Types::file().recover_tokens_with(lex(&known), &known).1[0].span(), 2..3);
}

#[test]
fn a_token_is_pulled_when_it_is_first_needed() {
    grammar! {
        grammar Pulls<'a>(log: &'a RefCell<String>);
        extern char;
        token "a" = 'a';
        token "b" = 'b';
        token "c" = 'c';
        token "d" = 'd';
        all ::= empty fixed empty open placed "d";
        empty ::= ε => { log.borrow_mut().push('0') };
        fixed ::= "a" => { log.borrow_mut().push('1') };
        open ::= "b"+ => { log.borrow_mut().push('2') };
        placed ::= "c" @_span => { log.borrow_mut().push('3') };
    }
    let log = RefCell::new(String::new());
    let tokens = "abbcd".chars().inspect(|&token| log.borrow_mut().push(token));
    assert_eq!(Pulls::all().parse_tokens_with(tokens, &log), Ok(()));
    assert_eq!(log.into_inner(), "0a10bbc23d");
}

#[test]
fn a_pattern_may_hold_an_exclamation_mark() {
    grammar! {
        grammar G;
        extern &'input str;
        token EQ = "==";
        token NE = "!=";
        operator ::= EQ | NE;
    }
    assert_eq!(G::operator().check_tokens(["!="]), Ok(()));
}
