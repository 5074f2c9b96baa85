//! Grammars and calls as the manuals of the released commits have them: first 58114b4, and then what 4948e45
//! added. Every later release must compile these without a warning and give these results, so only the wording
//! of a message may ever be edited here.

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

mod commit_4948e45 {
    #[test]
    fn grammar_header() {
        use std::collections::HashMap;

        foresee::grammar! {
            grammar Lookup<'a, T: Clone>(values: &HashMap<&'a str, T>);
            token NAME = r"[a-z]+";
            get -> T ::= name:NAME =>? { values.get(name).cloned().ok_or("no such name") };
        }

        assert_eq!(Lookup::get().parse_with("x", &HashMap::from([("x", 7)])), Ok(7));
    }

    #[test]
    fn grammar_values_and_actions() {
        use std::ops::Range;

        foresee::grammar! {
            grammar Calls;
            token NAME = r"[a-z]+";

            pub call -> (&str, Vec<&str>) ::= NAME "(" trailing(NAME, ",") ")";
            pub path -> (usize, Range<usize>) ::= "/"? parts:separated1(NAME, "/") @span => { (parts.len(), span) };
            pub field -> usize ::= NAME "." (_, span):spanned(NAME) => { span.start };
        }

        assert_eq!(Calls::call().parse("f(a, b,)"), Ok(("f", vec!["a", "b"])));
        assert_eq!(Calls::path().parse("  /usr/bin "), Ok((2, 2..10)));
        assert_eq!(Calls::field().parse("a.b"), Ok(2));
    }

    #[test]
    fn grammar_sharing_rules() {
        macro_rules! with_numbers {
            ($($own:tt)*) => {
                foresee::grammar! {
                    $($own)*

                    #[allow(unused)]
                    token DIGITS = r"[0-9]+";
                    #[allow(unused)]
                    number -> u32 ::= digits:DIGITS =>? { digits.parse() };
                }
            };
        }

        with_numbers! {
            grammar Version;
            pub version -> Vec<u32> ::= separated1(number, ".");
        }

        with_numbers! {
            grammar Size;
            pub size -> u32 ::= width:number "x" height:number => { width * height };
        }

        assert_eq!(Version::version().parse("1.20.3"), Ok(vec![1, 20, 3]));
        assert_eq!(Size::size().parse("4 x 3"), Ok(12));
    }

    #[test]
    fn tokens_whitespace() {
        foresee::grammar! {
            #![keep_whitespace]
            grammar Strict;
            skip r"[ \t\r\n]+";
            pair ::= "a" "=" "1";
        }

        assert!(Strict::pair().check("a =\t1\n").is_ok());
        assert!(Strict::pair().check("a =\u{a0}1").is_err());
    }

    #[test]
    fn tokens_regexes() {
        foresee::grammar! {
            grammar Values;
            token INT = r"(0|[1-9][0-9]*)(?![0-9a-z])";
            token STRING = r#""[^"\n]*"|"""(?s:.*?)""""#;
            values -> Vec<&str> ::= (INT | STRING)*;
        }

        assert_eq!(
            Values::values().parse(r#"10 """a"b""" 0"#),
            Ok(vec!["10", r#""""a"b""""#, "0"])
        );
        assert!(Values::values().check("01").is_err()); // not `0` and then `1`
    }

    #[test]
    fn tokens_fragments() {
        foresee::grammar! {
            grammar Colours;
            fragment HEX = r"[0-9a-f]";
            fragment BYTE = r"(?&HEX){2}";
            token COLOUR = r"(?i)#((?&HEX){3}|(?&BYTE){3})";
            colours -> Vec<&str> ::= COLOUR*;
        }

        assert_eq!(Colours::colours().parse("#fa0 #FFAA00"), Ok(vec!["#fa0", "#FFAA00"]));
    }

    #[test]
    fn tokens_closing_brackets_and_shifts() {
        foresee::grammar! {
            #![contextual]
            grammar Shifts;
            token NAME = r"[a-z]+";

            binding -> (usize, Vec<&str>) ::= _:NAME ":" ty "=" separated1(NAME, ">>");
            ty -> usize ::= NAME inner:("<" ty ">")? => { inner.map_or(0, |depth| depth + 1) };
        }

        assert_eq!(Shifts::binding().parse("a: list<list<int>> = b >> c"), Ok((2, vec!["b", "c"])));
    }

    #[test]
    fn tokens_regex_literals() {
        foresee::grammar! {
            #![contextual]
            grammar Division;
            token NAME = r"[a-z]+";
            token REGEX = r"/([^/\\\n]|\\.)+/";

            operands -> Vec<&str> ::= separated1(NAME | REGEX, "/");
        }

        assert_eq!(Division::operands().parse("a / b / c"), Ok(vec!["a", "b", "c"]));
        assert_eq!(Division::operands().parse("a / / b /"), Ok(vec!["a", "/ b /"]));
    }

    #[test]
    fn tokens_interpolation_and_templates() {
        foresee::grammar! {
            #![contextual]
            grammar Strings;
            token NAME = r"[a-z]+";
            #[no_skip]
            token TEXT = r#"[^"{]+"#;
            skip r"#[^\n]*";

            value -> String ::= name:NAME             => { name.to_uppercase() }
                              | "\"" parts:part* "\"" => { parts.concat() };
            part -> String  ::= text:TEXT => { text.to_string() } | "{" value "}";
        }

        assert_eq!(
            Strings::value().parse(r##""#1: { a } { "and {b}" }" # a comment"##).unwrap(),
            "#1: A and B"
        );

        let error = Strings::value().parse(r#""{ a b } c""#).unwrap_err();
        assert_eq!(error.message(), r#"expected "}", found NAME `b`"#);
    }

    #[test]
    fn tokens_keywords_and_names() {
        foresee::grammar! {
            #![contextual]
            grammar Imports;
            token NAME = r"[a-z]+";
            reserved "import" from NAME;

            import -> (&str, &str) ::= "import" NAME "from" NAME;
        }

        assert_eq!(Imports::import().parse("import from from a"), Ok(("from", "a")));
        assert!(Imports::import().check("import import from a").is_err());
        assert!(Imports::import().check("import a fromb").is_err());
    }

    #[test]
    fn tokens_indentation() {
        foresee::grammar! {
            grammar Blocks;
            token NAME = r"[a-z]+";
            skip r"#[^\n]*";
            layout NEWLINE, INDENT, DEDENT;

            block -> String ::= all:statement+ => { all.join("; ") };
            statement -> String
                ::= "if" test:NAME ":" NEWLINE INDENT body:block DEDENT => { format!("if {test} [{body}]") }
                  | name:NAME "(" all:trailing(NAME, ",") ")" NEWLINE       => { format!("{name}/{}", all.len()) };
        }

        let text = "
if a:
    f(x,
  y)  # a comment

    if b:
        g()
h()";
        assert_eq!(Blocks::block().parse(text).unwrap(), "if a [f/2; if b [g/0]]; h/0");
    }

    #[test]
    fn tokens_indentation_2() {
        foresee::grammar! {
            grammar Lists;
            token WORD = r"\w+";
            layout EOL;
            lists -> Vec<(&str, Vec<&str>)> ::= (WORD "=" "[" WORD* "]" EOL)*;
        }

        assert_eq!(
            Lists::lists().parse("a = [b\n c]\n\n   d = []"),
            Ok(vec![("a", vec!["b", "c"]), ("d", vec![])])
        );
    }

    #[test]
    fn tokens_when_a_token_is_pulled() {
        use std::cell::Cell;

        enum Tok {
            Typedef,
            Name,
            Type,
        }

        foresee::grammar! {
            grammar Types<'a>(known: &'a Cell<bool>);
            extern Tok;
            token "typedef" = Tok::Typedef;
            token NAME = Tok::Name;
            token TYPE = Tok::Type;

            file ::= define TYPE NAME;
            define ::= "typedef" NAME => { known.set(true) };
        }

        let known = Cell::new(false);
        let tokens = "typedef T T x".split(' ').map(|word| match word {
            "typedef" => Tok::Typedef,
            "T" if known.get() => Tok::Type,
            _ => Tok::Name,
        });
        assert_eq!(Types::file().parse_tokens_with(tokens, &known), Ok(()));
    }

    #[test]
    fn choices_left_recursive() {
        foresee::grammar! {
            grammar Arrays;

            #[left_recursive]
            rank -> u32 ::= inner:rank? "[" "]" => { inner.unwrap_or(0) + 1 };
        }

        assert_eq!(Arrays::rank().parse("[][][]"), Ok(3));
    }

    #[test]
    fn choices_lookahead_unbounded() {
        foresee::grammar! {
            grammar Arrows;
            token NAME = r"[a-z]+";

            #[lookahead(*)]
            expr -> String ::= "(" names:separated(NAME, ",") ")" "=>" body:expr => { format!("fn/{} {body}", names.len()) }
                             | "(" items:separated1(expr, ",") ")"               => { format!("[{}]", items.join(" ")) }
                             | name:NAME                                         => { name.to_string() };
        }

        assert_eq!(Arrows::expr().parse("(a, b, c) => (a, b, c)").unwrap(), "fn/3 [a b c]");

        let error = Arrows::expr().parse("(a, b, c) d").unwrap_err();
        assert_eq!(error.message(), r#"expected "=>" or end of input, found NAME `d`"#);
        assert!(Arrows::INFO.rule("expr").unwrap().searches());
    }

    #[test]
    fn choices_ambiguity() {
        foresee::grammar! {
            grammar C;
            token NAME = r"[a-z]+";
            #[lookahead(*)]
            #[allow(ambiguous)]
            statement -> bool ::= NAME "*"* NAME ";"        => { true }
                                | separated1(NAME, "*") ";" => { false };
        }

        assert_eq!(C::statement().parse("a * b;"), Ok(true));
        assert_eq!(C::statement().parse("a * b * c;"), Ok(false));
    }

    #[test]
    fn choices_lookahead_beside_greedy() {
        foresee::grammar! {
            grammar Soft;
            token NAME = r"[a-z]+";
            soft "match" as NAME;

            #[lookahead(2)]
            #[greedy]
            statement ::= "match" expr ":" | expr ("=" expr)? ";";
            expr ::= NAME ("(" expr ")")? | "(" expr ")";
        }

        assert!(Soft::statement().check("match = x;").is_ok()); // two tokens decide
        assert!(Soft::statement().check("match (x);").is_err()); // they do not, so it is the keyword
    }

    #[test]
    fn errors_running_a_parser() {
        foresee::grammar! {
            grammar Path;
            token NAME = r"[a-z]+";
            path -> Vec<&str> ::= separated1(NAME, ".");
        }

        assert_eq!(
            Path::path().parse_prefix("user.name }} !"),
            Ok((vec!["user", "name"], " }} !"))
        );
    }

    #[test]
    fn errors_recovery() {
        foresee::grammar! {
            grammar Script;
            token NAME = r"[a-z]+";
            file -> Vec<&str> ::= item*;
            item -> &str ::= "function" NAME _:item* "end" | NAME ";";
        }

        let (items, errors) = Script::file().recover("function a\n  x;\nfunction b\n  y;\nend\n");
        assert_eq!(items, Some(vec!["a", "b"]));
        assert!(
            errors[0]
                .to_string()
                .ends_with("the `function` at 1:1 is not closed (assumed: missing `end` at 3:1)")
        );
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

        let sum = tree.leaf_at(0).and_then(|leaf| leaf.parent()).unwrap();
        assert_eq!((sum.text(), sum.parent().unwrap().text()), ("1", "1 + + 2"));
    }

    #[test]
    fn coming_from_from_a_specification() {
        foresee::grammar! {
            #![left_recursive]
            #![lookahead(*)]
            grammar Pascal;
            token identifier = r"[a-z]+";

            <statement>  ::= <assignment> | <call>;
            <assignment> ::= <variable> ":=" <variable>;
            <call>       ::= <variable> [ "(" <variable> { "," <variable> } ")" ];
            <variable>   ::= identifier | <variable> "^" | <variable> "." identifier;
        }

        assert!(Pascal::statement().check("a^.b^.c := d").is_ok());
        assert!(Pascal::statement().check("a^.b^.c(d, e)").is_ok());
    }

    #[test]
    fn coming_from_from_pest_or_peg() {
        foresee::grammar! {
            #![lookahead(*)]
            grammar Paths;
            token NAME = r"[a-z]+";

            // In a PEG, the repetition would take every name and leave none for the end.
            path -> (Vec<&str>, &str) ::= NAME* NAME;
        }

        assert_eq!(Paths::path().parse("a b c"), Ok((vec!["a", "b"], "c")));
    }

    #[test]
    fn conflicts_left_recursion() {
        foresee::grammar! {
            grammar G;
            token ID = r"[a-z]+";
            #[left_recursive]
            list ::= list "," ID | ID;
        }
    }

    #[test]
    fn conflicts_ambiguous_operators() {
        foresee::grammar! {
            grammar G;
            token ID = r"[a-z]+";
            #[left_recursive]
            e ::= #[left(1)] e "-" e | ID;
        }
    }

    #[test]
    fn conflicts_behind_an_empty_rule() {
        foresee::grammar! {
            grammar G;
            #[left_recursive]
            s ::= #[prefix(1)] "-" s | #[postfix(2)] s "!" | "x";
        }
    }

    #[test]
    fn conflicts_common_prefix() {
        foresee::grammar! {
            grammar G;
            token ID = r"[a-z]+";
            block ::= "begin" stmt "end";
            #[left_factor]
            stmt ::= ID ":=" expr
                   | ID "(" expr ")";
            expr ::= ID;
        }
    }

    #[test]
    fn conflicts_a_duplicated_alternative() {
        foresee::grammar! {
            grammar G;
            colour ::= "red" | "green";
        }
    }

    #[test]
    fn conflicts_first_first() {
        foresee::grammar! {
            grammar G;
            token ID = r"[a-z]+";
            #[lookahead(2)]
            item ::= declaration | call;
            declaration ::= ID ID;
            call ::= ID "(" ")";
        }
    }

    #[test]
    fn conflicts_two_alternatives_that_can_be_empty() {
        foresee::grammar! {
            grammar G;
            margin ::= "."* | "-"+;
        }
    }

    #[test]
    fn conflicts_the_dangling_else() {
        foresee::grammar! {
            grammar G;
            stmt ::= "if" stmt #[greedy] ("else" stmt)? | "x";
        }
    }

    #[test]
    fn conflicts_a_trailing_separator() {
        foresee::grammar! {
            grammar G;
            list ::= "[" trailing1("x", ",") "]";
        }
    }

    #[test]
    fn conflicts_a_greedy_that_would_lose_input() {
        foresee::grammar! {
            grammar G;
            #[lookahead(*)]
            value ::= cast? term;
            cast ::= "(" cast ")" | "int";
            term ::= "(" term ")" | "x";
        }

        assert!(G::value().check("((x))").is_ok());
    }

    #[test]
    fn conflicts_when_no_number_of_tokens_decides() {
        foresee::grammar! {
            grammar G;
            #[lookahead(*)]
            s ::= balanced | other;
            balanced ::= "a" balanced "b" | ε;
            other ::= "a" other "c" | "d";
        }

        assert!(G::s().check("a a d c c").is_ok());
    }

    #[test]
    fn every_call_on_text() {
        use foresee::{Action, Child, ErrorKind, LeafKind, Recovery};

        foresee::grammar! {
            #![left_recursive]
            #![left_factor]
            #![lookahead(2)]
            #![allow(no_effect, unused, regex_like, ambiguous)]
            /// Sums.
            pub(crate) grammar Sums(count: &mut usize);
            #[label("a digit")]
            token N = r"[0-9]";
            #[recover(0)]
            pub <the-sum> -> u32 ::= a:<the-sum> "+" b:atom => { a + b } | atom;
            atom -> u32 ::= n:N =>? { *count += 1; n.parse() } | "(" the_sum ")";
        }

        let parser = Sums::the_sum().max_depth(9).max_errors(9).recovery(Recovery::Repair);
        let count = &mut 0;
        assert_eq!(parser.parse_with("1 + 2", &mut *count), Ok(3));
        assert_eq!(parser.parse_prefix_with("1 + 2 !", &mut *count), Ok((3, " !")));
        assert_eq!(parser.recover_with("(1 + 2", &mut *count).0, Some(3));
        assert_eq!(*count, 6);
        assert_eq!(parser.expected_after("(1"), Ok(vec![r#""+""#, r#"")""#]));
        assert_eq!(parser.max_depth(1).check("((1))").unwrap_err().kind(), ErrorKind::TooDeep);
        assert_eq!(Vec::from_iter(Sums::tokens("1")), [(Ok(SumsToken::N), 0..1)]);
        assert_eq!((SumsRule::TheSum.name(), SumsToken::Plus.name()), ("<the-sum>", r#""+""#));

        let (tree, errors) = parser.tree("\n(1");
        let error = &errors[0];
        assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 3..3));
        assert_eq!((error.line(), error.column(), error.opener()), (2, 3, Some(1..2)));
        assert_eq!((error.found(), error.expected().len()), (Some("end of input"), 2));
        assert!(error.assumed().is_some() && !error.message().is_empty());
        assert!(error.render("sum.txt", "\n(1").contains("sum.txt:2:3"));
        assert!(error.render_colored("sum.txt", "\n(1").contains('\u{1b}'));

        let leaf = tree.leaf_at(2).unwrap();
        assert_eq!(
            (leaf.kind(), leaf.span(), leaf.text()),
            (LeafKind::Token(SumsToken::N), 2..3, "1")
        );
        assert_eq!(tree.leaf_at(0).unwrap().kind(), LeafKind::Skipped);
        let atom = leaf.parent().unwrap();
        assert_eq!((atom.rule(), atom.name(), atom.tokens().count()), (SumsRule::Atom, "atom", 1));
        let missing = tree.root().descendants().find_map(|child| match child {
            Child::Error(error) => Some(error.missing().count() + error.tokens().count()),
            _ => None,
        });
        assert_eq!(missing, Some(1));
        assert!(tree.to_dot().starts_with("digraph"));

        let trace = parser.trace("1");
        let last = trace.steps().next_back().unwrap();
        assert!(trace.errors().is_empty() && matches!(last.action(), Action::Accept));
        assert_eq!((last.stack().count(), last.input().count()), (1, 1));
        let info = Sums::INFO.rule("atom").unwrap();
        assert_eq!((info.name(), info.alternatives(), info.searches()), ("atom", 2, false));
        assert_eq!((info.first().count(), Sums::INFO.rules().count() >= 2), (2, true));
    }

    #[test]
    fn every_call_on_tokens() {
        #[derive(Clone, Copy)]
        enum Tok {
            Comma,
            Digit(u8),
        }

        foresee::grammar! {
            grammar Digits;
            extern Tok;
            token "," = Tok::Comma;
            token DIGIT -> u8 = Tok::Digit(n) if n < 10 => { n };
            digits -> Vec<u8> ::= separated1(DIGIT, ",");
        }

        let (parser, tokens) = (Digits::digits(), [(Tok::Digit(1), 0..1), (Tok::Digit(2), 2..3)]);
        let first = || tokens.clone().into_iter().take(1);
        assert_eq!(parser.parse_tokens([Tok::Digit(1), Tok::Comma, Tok::Digit(2)]), Ok(vec![1, 2]));
        assert_eq!(parser.parse_tokens_with(first(), ()), Ok(vec![1]));
        assert_eq!(parser.check_tokens(tokens.clone()).unwrap_err().with_source("1\n2").line(), 2);
        assert_eq!(parser.recover_tokens(tokens.clone()).0, Some(vec![1, 2]));
        assert_eq!(parser.recover_tokens_with(tokens.clone(), ()).1.len(), 1);
        assert_eq!(parser.tree_tokens(tokens.clone()).0.with_source("1\n2").root().text(), "1\n2");
        assert_eq!(parser.trace_tokens(tokens.clone()).errors().len(), 1);
        assert_eq!(parser.expected_after_tokens(first()), Ok(vec![r#"",""#, "end of input"]));
        let failing = foresee::keep_errors([Err::<Tok, _>("bad digit")]);
        assert_eq!(parser.check_tokens(failing).unwrap_err().message(), "bad digit");
    }
}
