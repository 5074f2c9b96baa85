//! Grammars and calls as the manual of commit 58114b4 has them. Every later release must compile these
//! without a warning and give these results, so only the wording of a message may ever be edited here.

#![deny(warnings)]

#[test]
fn grammar_header() {
    use std::collections::HashMap;

    foresee::grammar! {
        grammar Lookup<'a>(values: &mut HashMap<&'a str, i64>);
        token NAME = r"[a-z]+";
        take -> i64 ::= name:NAME =>? { values.remove(name).ok_or("no such name") };
    }

    let mut values = HashMap::from([("x", 7)]);
    assert_eq!(Lookup::take().parse_with("x", &mut values), Ok(7));
}

#[test]
fn grammar_tokens() {
    foresee::grammar! {
        #![ignore_case]
        grammar Lines;

        token WORD = r"\w+";
        #[priority(1)]
        token NUMBER = r"[0-9]+";

        lines -> Vec<(&str, &str)> ::= ("set" WORD NUMBER "\n")*;
    }

    assert_eq!(Lines::lines().parse("SET a 1\r\nset b2 3\n"), Ok(vec![("a", "1"), ("b2", "3")]));
}

#[test]
fn grammar_scanners() {
    fn close(opener: &str, rest: &str) -> Option<usize> {
        let closer = opener.replace('[', "]");
        Some(rest.find(&closer)? + closer.len())
    }

    foresee::grammar! {
        grammar Long;
        token TEXT = r"\[=*\[" => close;
        text -> &str ::= TEXT;
    }

    assert_eq!(Long::text().parse("[=[ a ]] b ]=]"), Ok("[=[ a ]] b ]=]"));
    assert_eq!(
        Long::text().parse("[[ a").unwrap_err().message(),
        "unterminated TEXT: `[[` is never closed"
    );
}

#[test]
fn grammar_soft_keywords() {
    foresee::grammar! {
        grammar Soft;
        token NAME = r"[a-z]+";
        soft "type" as NAME;

        #[lookahead(2)]
        statement -> &str ::= "type" NAME | NAME "=" "1";
    }

    assert_eq!(Soft::statement().parse("type t"), Ok("t"));
    assert_eq!(Soft::statement().parse("type = 1"), Ok("type"));
}

#[test]
fn grammar_your_own_lexer() {
    enum Tok<'a> {
        Equals,
        Word(&'a str),
        Number(i64),
    }

    foresee::grammar! {
        grammar Binding;
        extern Tok<'input>;

        token "=" = Tok::Equals;
        token "let" = Tok::Word("let");
        token NAME -> &'input str = Tok::Word(word) => { word };
        token NUMBER -> i64 = Tok::Number(n) => { n };

        binding -> (&'input str, i64) ::= "let" NAME "=" NUMBER;
    }

    let tokens = [Tok::Word("let"), Tok::Word("a"), Tok::Equals, Tok::Number(1)];
    assert_eq!(Binding::binding().parse_tokens(tokens), Ok(("a", 1)));
}

#[test]
fn grammar_values_and_actions() {
    use std::ops::Range;

    foresee::grammar! {
        grammar Calls;
        token NAME = r"[a-z]+";

        pub call -> (&str, Vec<&str>) ::= NAME "(" trailing(NAME, ",") ")";
        pub path -> (usize, Range<usize>) ::= "/"? parts:separated1(NAME, "/") @span => { (parts.len(), span) };
    }

    assert_eq!(Calls::call().parse("f(a, b,)"), Ok(("f", vec!["a", "b"])));
    assert_eq!(Calls::path().parse("  /usr/bin "), Ok((2, 2..10)));
}

#[test]
fn grammar_rules_with_parameters() {
    foresee::grammar! {
        grammar Nested;
        token N = r"[0-9]";

        rows -> Vec<Vec<&str>> ::= list(list(N));
        list(X) -> Vec<X> ::= "[" separated(X, ",") "]";
    }

    assert_eq!(Nested::rows().parse("[[1, 2], []]"), Ok(vec![vec!["1", "2"], vec![]]));
}

#[test]
fn grammar_left_recursive() {
    foresee::grammar! {
        grammar Paths;
        token NAME = r"[a-z]+";

        #[left_recursive]
        path -> String ::= base:path "." name:NAME => { format!("({base}.{name})") }
                         | name:NAME               => { name.to_string() };
    }

    assert_eq!(Paths::path().parse("a.b.c").unwrap(), "((a.b).c)");
}

#[test]
fn grammar_precedence() {
    foresee::grammar! {
        grammar Maths;
        token N = r"[0-9]+";

        #[left_recursive]
        e -> f64 ::= #[right(1)]    c:e "?" a:e ":" b:e => { if c != 0.0 { a } else { b } }
                   | #[nonassoc(2)] a:e "<" b:e         => { f64::from(a < b) }
                   | #[left(3)]     a:e "-" b:e         => { a - b }
                   | #[prefix(4)]   "-" a:e             => { -a }
                   | #[right(5)]    a:e "^" b:e         => { a.powf(b) }
                   | #[postfix(6)]  a:e "%"             => { a / 100.0 }
                   | n:N =>? { n.parse() };
    }

    assert_eq!(Maths::e().parse("1 < 2 ? -2 ^ 2 - 50% : 0"), Ok(-4.5));
    assert!(Maths::e().parse("1 < 2 < 3").is_err());
}

#[test]
fn grammar_precedence_2() {
    foresee::grammar! {
        grammar Ml;

        #[left_recursive]
        #[greedy]
        e ::= #[left(1)] e "+" e | "if" e "then" e #[greedy] ("else" e)? | "x";
    }

    assert!(Ml::e().check("x + if x then x else x + x").is_ok());
}

#[test]
fn grammar_left_factor() {
    foresee::grammar! {
        grammar Statements;
        token NAME = r"[a-z]+";

        #[left_factor]
        statement -> String ::= name:NAME "=" NAME => { format!("set {name}") } | call;
        call -> String ::= name:NAME "(" ")" => { format!("call {name}") };
    }

    assert_eq!(Statements::statement().parse("f()").unwrap(), "call f");
}

#[test]
fn grammar_greedy() {
    foresee::grammar! {
        grammar Ifs;
        stmt -> String ::= "if" a:stmt b:#[greedy] ("else" stmt)? => { format!("({a} {})", b.unwrap_or_default()) }
                         | "x" => { "x".to_string() };
    }

    assert_eq!(Ifs::stmt().parse("if if x else x").unwrap(), "((x x) )");
}

#[test]
fn grammar_lookahead_k() {
    foresee::grammar! {
        grammar Fields;
        token NAME = r"[a-z]+";

        #[lookahead(2)]
        field -> (Option<&str>, &str) ::= key:NAME "=" value:NAME => { (Some(key), value) }
                                        | value:NAME              => { (None, value) };
    }

    assert_eq!(Fields::field().parse("a"), Ok((None, "a")));
}

#[test]
fn errors_messages() {
    foresee::grammar! {
        grammar Lists;
        token N = r"[0-9]+";

        #[label("a value")]
        value ::= N | "true" | "false" | "[" separated(value, ",") "]";
    }

    let error = Lists::value().check("[1,\n [2], ").unwrap_err();
    assert_eq!(
        error.to_string(),
        "2:7: expected a value, found end of input; the `[` at 1:1 is not closed"
    );
    assert_eq!(error.expected().count(), 4);

    // For completion:
    assert_eq!(Lists::value().expected_after("[1"), Ok(vec![r#"",""#, r#""]""#]));
}

#[test]
fn errors_recovery() {
    foresee::grammar! {
        grammar Settings;
        token NAME = r"[a-z]+";
        token N = r"[0-9]+";

        file -> Vec<(&str, u8)> ::= (NAME "=" value ";")*;

        #[recover(0)]
        value -> u8 ::= n:N =>? { n.parse() };
    }

    let (settings, errors) = Settings::file().recover("a = 1 b = 2; c = ; d = 999;");
    assert_eq!(settings, Some(vec![("a", 1), ("b", 2), ("c", 0), ("d", 0)]));
    assert_eq!(
        errors[0].to_string(),
        r#"1:7: expected ";", found NAME `b` (assumed: missing `;`)"#
    );
    assert_eq!(errors[2].to_string(), "1:24: number too large to fit in target type");
}

#[test]
fn errors_trees() {
    use foresee::Child;

    foresee::grammar! {
        grammar Sums;
        token N = r"[0-9]+";

        #[left_recursive]
        sum ::= sum "+" N | N;
    }

    let (tree, errors) = Sums::sum().tree("1 + + 2");
    assert_eq!(errors.len(), 1);
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), "1 + + 2");
    assert_eq!(tree.root().rule(), SumsRule::Sum);

    let error = tree.root().children().find(|child| matches!(child, Child::Error(_)));
    assert_eq!(error.unwrap().span(), 4..5);
}

#[test]
fn inspecting_sets_and_table() {
    foresee::grammar! {
        grammar Ids;
        token id = r"[A-Za-z]+";
        <list> ::= id <tail>;
        <tail> ::= "," id <tail> | ε;
    }

    assert_eq!(
        Ids::INFO.to_string(),
        r#"#  production                PREDICT
1  <list> ::= id <tail>      id
2  <tail> ::= "," id <tail>  ","
3  <tail> ::= ε              $

rule    nullable  FIRST  FOLLOW
<list>  no        id     $
<tail>  yes       ","    $

LL(1) table (sync: panic mode gives the rule up)
        id  ","  $
<list>  1        sync
<tail>      2    3
"#
    );

    let tail = Ids::INFO.rule("tail").unwrap();
    assert!(tail.nullable());
    assert!(tail.follow().eq(["end of input"]));
    assert!(tail.predict(0).eq([r#"",""#]));
}

#[test]
fn inspecting_traces() {
    foresee::grammar! {
        grammar Nest;
        S ::= "(" S ")" | ε;
    }

    assert_eq!(
        Nest::S().trace("()").to_string(),
        r#"stack        input  action
S $          ( ) $  predict 1: S ::= "(" S ")"
"(" S ")" $  ( ) $  match "("
S ")" $      ) $    predict 2: S ::= ε
")" $        ) $    match ")"
$            $      accept
"#
    );
}

#[test]
fn inspecting_random_sentences() {
    use proptest::prelude::*;

    foresee::grammar! {
        grammar Sums;
        token DIGIT = r"[0-9]";
        sum -> u32 ::= all:separated1(term, "+") => { all.iter().sum() };
        term -> u32 ::= digit:DIGIT =>? { digit.parse() } | "(" sum ")";
    }

    proptest!(|(seed: u64, size in 1..50usize)| {
        let text = Sums::sum().generate(seed, size);
        let digits: u32 = text.chars().filter_map(|c| c.to_digit(10)).sum();
        prop_assert_eq!(Sums::sum().parse(&text), Ok(digits));
    });
}

#[test]
fn inspecting_random_sentences_2() {
    foresee::grammar! {
        grammar Greeting;
        token NAME = r"\w+";
        greeting ::= "hello" NAME;
    }

    let generator = Greeting::greeting().generator().samples("NAME", ["world"]);
    assert_eq!(generator.generate(1, 2).unwrap(), "hello world");
}

#[test]
fn coming_from_from_pest_or_peg() {
    foresee::grammar! {
        grammar Calls;
        token NAME = r"[a-z]+";

        // A PEG would try the call, back up, and read the name again.
        #[left_factor]
        term -> (&str, bool) ::= name:NAME "(" ")" => { (name, true) }
                               | name:NAME         => { (name, false) };
    }

    assert_eq!(Calls::term().parse("f"), Ok(("f", false)));
}

#[test]
fn performance_table_or_recursive_descent() {
    foresee::grammar! {
        #![recursive_descent]
        grammar Nest;
        depth -> usize ::= "(" inner:depth ")" => { inner + 1 } | ε => { 0 };
    }

    assert_eq!(Nest::depth().parse("(())"), Ok(2));
}
