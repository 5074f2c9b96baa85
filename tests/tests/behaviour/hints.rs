//! What a message or a repair says of a token rests on the grammar's structure.

use foresee::Child;

use super::calls::assumed;
use super::message;

#[test]
fn only_a_keyword_with_a_closer_is_not_closed() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        select ::= "select" NAME ("where" expr)?;
        expr ::= "null" | NAME | "case" expr "end";
    }
    let opener = |text| G::select().recover(text).1[0].opener();
    assert_eq!(opener("select a where"), None);
    assert_eq!(opener("select a where case b"), Some(15..19));
}

#[test]
fn a_keyword_that_starts_a_statement_is_no_operator() {
    grammar! {
        grammar G;
        token ID = r"[a-z]+";
        pub list ::= stmt*;
        stmt ::= "if" e stmt | "while" e stmt | "for" e stmt | "do" stmt | "var" ID ";" | "const" ID ";"
               | "return" ";" | "throw" e ";" | "break" ";" | "continue" ";" | "print" e ";";
        e ::= ID | "{" trailing(after_blanks(key ":" e), ",") "}";
        key ::= ID | keyword;
        keyword ::= "if" | "while" | "for" | "do" | "var" | "const" | "return" | "throw";
        after_blanks(X) ::= "\n"* X;
    }
    let message = message(G::list().check("x"));
    assert!(message.contains(r#""if", "while""#) && !message.contains("operator"), "{message}");
}

#[test]
fn an_operator_is_only_called_one_after_an_operand() {
    grammar! {
        grammar G;
        token ID = r"[a-z]+";
        pub body ::= item ("\n" body)?;
        item ::= ID "=" e | ("+" | "-" | "*" | "/" | "<" | ">" | "==" | "!=" | "&&" | "||") ID;
        #[left_recursive]
        e ::= #[left(1)] e ("+" | "-" | "*" | "/" | "<" | ">" | "==" | "!=" | "&&" | "||") e | ID;
    }
    assert_eq!(
        message(G::body().check("a = b c")),
        r#"1:7: expected end of input, "\n" or an operator, found ID `c`"#
    );
    assert!(!message(G::body().check("=")).contains("operator"));
}

#[test]
fn a_cut_list_keeps_the_keyword_that_was_nearly_spelt() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        command ::= ("add" | "bind" | "copy" | "drop" | "edit" | "find" | "grant" | "help" | "import"
                   | "join" | "kill" | "list" | "move") NAME;
    }
    assert!(!message(G::command().check("zap a")).contains("\"move\""));
    assert!(message(G::command().check("mvoe a")).starts_with(r#"1:1: expected "move", "add""#));
}

#[test]
fn a_reserved_word_gets_the_hint_of_a_keyword() {
    grammar! {
        #![contextual]
        grammar G;
        token NAME = r"[a-z]+";
        reserved "order" from NAME;
        select ::= "select" NAME ("order" "by" NAME)?;
    }
    assert!(message(G::select().check("select order")).ends_with("which is a keyword here"));
}

#[test]
fn a_missing_name_is_no_keyword_that_may_be_one() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        select ::= "select" separated1(name, ",") "from" name ("natural" "join" name)?;
        name ::= id | join_word;
        id ::= NAME;
        join_word ::= "natural" | "left";
    }
    for text in ["select a, b from", "select a, from b"] {
        assert_eq!(assumed(&G::select().recover(text).1), ["missing NAME"]);
    }
}

#[test]
fn the_smallest_repair_that_agrees_with_the_indentation_wins() {
    grammar! {
        grammar G;
        token NAME = r"[a-z]+";
        file ::= ("void" NAME "(" ")" block)*;
        block ::= "{" statement* "}";
        statement ::= block | "if" "(" NAME ")" statement #[greedy] ("else" statement)? | NAME ";";
    }
    let text = "void f() {\n    if (c) {\n        x;\n\n}\n\nvoid g() {\n    y;\n}\n";
    assert_eq!(assumed(&G::file().tree(text).1), ["missing `}`"]);
}

#[test]
fn a_line_break_separates_items_as_a_comma_does() {
    grammar! {
        grammar G;
        token W = r"\w+";
        pub body ::= separated1(item?, "\n");
        item ::= W ("=" W | "{" body "}");
    }
    let text = format!("a {{\n  b = 1\n{}", "e {\n  f = 1\n}\n".repeat(5));
    let (tree, errors) = G::body().tree(&text);
    let items = tree.root().children().filter(|child| matches!(child, Child::Node(_)));
    assert_eq!((items.count(), errors[0].opener()), (6, Some(2..3)));
}
