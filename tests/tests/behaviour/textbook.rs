//! Standard teaching grammars and their known answers.

use foresee::{Action, Recovery};

fn set(names: impl Iterator<Item = &'static str>) -> String {
    let mut names: Vec<_> =
        names.map(|name| name.trim_matches('"').replace("end of input", "$")).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn the_calculator_language() {
    use foresee_examples::calc::Calc;

    let (statement, operand) = ("id read write", "( id number");
    let predict: Vec<String> = Calc::INFO
        .rules()
        .flat_map(|rule| (0..rule.alternatives()).map(move |index| set(rule.predict(index))))
        .collect();
    let known = [
        "$ id read write",
        statement,
        "$",
        "id",
        "read",
        "write",
        operand,
        "+ -",
        "$ ) id read write",
        operand,
        "* /",
        "$ ) + - id read write",
        "(",
        "id",
        "number",
        "+",
        "-",
        "*",
        "/",
    ];
    assert_eq!(predict, known);
    assert_eq!(set(Calc::INFO.rule("stmt").unwrap().follow()), "$ id read write");
    assert_eq!(set(Calc::INFO.rule("factor").unwrap().follow()), "$ ) * + - / id read write");
    assert!(Calc::INFO.rule("nothing").is_none());

    let trace = Calc::program().trace("read A  read B  sum := A + B  write sum  write sum / 2");
    let predicted = trace.steps().filter_map(|step| {
        if let Action::Predict(number) = step.action() { Some(number) } else { None }
    });
    assert!(predicted.eq([
        1, 2, 5, 2, 5, 2, 4, 7, 10, 14, 12, 8, 16, 10, 14, 12, 9, 2, 6, 7, 10, 14, 12, 9, 2, 6, 7,
        10, 14, 11, 19, 15, 12, 9, 3
    ]));
}

#[test]
fn panic_mode() {
    grammar! {
        grammar G;
        E ::= T E2; E2 ::= "+" T E2 | ε; T ::= F T2; T2 ::= "*" F T2 | ε; F ::= "(" E ")" | "id";
    }
    let trace = G::E().recovery(Recovery::Panic).trace("+ id * + id");
    let steps = trace
        .steps()
        .map(|step| step.action())
        .filter(|action| !matches!(action, Action::Predict(_) | Action::Match(_)));
    assert!(
        steps.eq([
            Action::Error(0),
            Action::Skip("\"+\""),
            Action::Error(1),
            Action::GiveUp("F"),
            Action::Accept
        ]),
        "{trace}"
    );
    let table = "
    \"+\"   \"*\"   \"(\"  \")\"   \"id\"  $
E               1    sync  1     sync
E2  2                3           3
T   sync        4    sync  4     sync
T2  6     5          6           6
F   sync  sync  7    sync  8     sync
";
    assert!(G::INFO.to_string().ends_with(table), "{}", G::INFO);
}

#[test]
fn extended_bnf() {
    grammar! {
        grammar G;
        token ident = r"[a-z]+";
        statement  ::= "if" expression "then" statement "fi" | variable ":=" expression;
        variable   ::= ident [ "(" expression ")" ];
        expression ::= term { "+" term };
        term       ::= factor { "*" factor };
        factor     ::= variable | "(" expression ")";
    }
    assert_eq!(set(G::INFO.rule("expression").unwrap().follow()), "$ ) fi then");
    assert!(G::statement().check("if a(b) then c := d * (e + f) fi").is_ok());
    assert!(G::INFO.to_string().contains("The LL(1) form that runs"));
}

#[test]
fn each_curable_grammar_compiles_with_its_attribute() {
    macro_rules! cured {
        ($good:literal, $bad:literal, $($rules:tt)*) => {{
            grammar! { grammar G; $($rules)* }
            assert_eq!(G::S().check($good), Ok(()));
            assert!(G::S().check($bad).is_err());
        }};
    }
    cured!("id, id;", "id,;", S ::= prefix ";"; #[left_recursive] prefix ::= prefix "," "id" | "id";);
    cured!("dbaba", "db", #[left_recursive] S ::= A "a" | "d"; #[left_recursive] A ::= S "b";);
    cured!("id(args)", "id", #[left_factor] S ::= "id" ":=" "expr" | "id" "(" "args" ")";);
    cured!("id := expr", "id", #[lookahead(2)] S ::= "id" ":=" "expr" | "id" "(" "args" ")";);
    cured!("int * (int + int)", "(int) * int",
        #[left_factor] S ::= T "+" S | T; #[left_factor] T ::= "int" | "int" "*" T | "(" S ")";);
    // As textbooks give it, `S` has no alternative that ends, which is an error of its own.
    cured!("if var + var then skip; skip else skip endif", "if var then skip",
        #[left_factor] S ::= "if" E "then" L "endif" | "if" E "then" L "else" L "endif" | "skip";
        #[left_recursive] L ::= L ";" S | S;
        #[left_factor] E ::= "var" "+" E | "var";);
    cured!("if c then if c then a else a", "a else a", S ::= "if" "c" "then" S X | "a"; #[greedy] X ::= "else" S | ε;);
    cured!("id * id + (id)", "id +",
        #[left_recursive] S ::= #[left(1)] S "+" S | #[left(2)] S "*" S | "(" S ")" | "id";);
}

#[test]
fn rules_that_repeat_a_head_are_one_rule() {
    grammar! {
        grammar G;
        pub S -> usize ::= "a" B;
        #[label("the rest")]
        B -> usize ::= "b" rest:B => { rest + 1 };
        B ::= ε => { 0 };
    }
    assert_eq!(accepted!(G::S(), "a b b"), 2);
    assert_eq!((G::INFO.rules().count(), G::INFO.rule("B").unwrap().alternatives()), (2, 2));
}

#[test]
fn a_written_end_marker_counts_as_a_token() {
    grammar! { grammar G; S ::= A $; A ::= "a" | ε; }
    let start = G::INFO.rule("S").unwrap();
    assert!(!start.nullable() && start.first().eq(["\"a\"", "end of input"]));
}
