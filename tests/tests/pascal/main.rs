//! Pascal, a language whose grammar was written for readers and not for a parser generator.

#![deny(deprecated)]

mod grammar;

use foresee::{Child, Error, Node};

grammar::pascal_grammar!();

mod descent {
    super::grammar::pascal_grammar!(#![recursive_descent]);
}

mod factored {
    super::grammar::pascal_grammar!(#![left_factor]);
}

const PROGRAMS: [&str; 3] = [
    include_str!("programs/primes.pas"),
    include_str!("programs/shapes.pas"),
    include_str!("programs/sorting.pas"),
];

/// The result of `check`, with which the other forms must agree.
fn check(text: &str) -> Result<(), Error> {
    let result = Pascal::program().check(text);
    assert_eq!(descent::Pascal::program().check(text), result, "{text}");
    assert_eq!(factored::Pascal::program().check(text), result, "{text}");
    result
}

/// The texts of the nodes of one rule, outer ones first.
fn texts(node: Node<'_, Pascal>, rule: PascalRule) -> Vec<String> {
    let inside = node.children().flat_map(|child| match child {
        Child::Node(inner) => texts(inner, rule),
        _ => Vec::new(),
    });
    (node.rule() == rule).then(|| node.text().to_string()).into_iter().chain(inside).collect()
}

fn in_statement(text: &str, rule: PascalRule) -> Vec<String> {
    let (tree, errors) = Pascal::statement().tree(text);
    assert_eq!(errors, [], "{text}");
    texts(tree.root(), rule)
}

#[test]
fn programs_are_accepted_and_have_lossless_trees() {
    for text in PROGRAMS {
        assert_eq!(check(text), Ok(()));
        let (tree, errors) = Pascal::program().tree(text);
        assert_eq!(errors, []);
        assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    }
}

#[test]
fn a_heading_is_told_from_an_identification_by_what_follows() {
    let (tree, _) = Pascal::program().tree(PROGRAMS[2]);
    assert_eq!(texts(tree.root(), PascalRule::Directive), ["forward"]);
    assert_eq!(texts(tree.root(), PascalRule::FunctionIdentification), ["function Before"]);
    assert_eq!(texts(tree.root(), PascalRule::ProcedureIdentification), ["procedure Show"]);
}

#[test]
fn a_variable_nests_to_the_left_through_its_cycle_of_rules() {
    assert_eq!(
        in_statement("a[1]^.b := 0", PascalRule::VariableAccess),
        ["a[1]^.b", "a[1]^", "a[1]", "a"]
    );
}

#[test]
fn a_name_alone_is_the_first_thing_that_it_can_be() {
    assert_eq!(in_statement("a := b + c(d)", PascalRule::EntireVariable), ["a", "b", "d"]);
    assert_eq!(in_statement("a := b + c(d)", PascalRule::FunctionDesignator), ["c(d)"]);
}

#[test]
fn a_width_in_the_last_parameter_makes_them_all_write_parameters() {
    assert_eq!(
        in_statement("write(1, f(2), 3:4)", PascalRule::WriteParameter),
        ["1", "f(2)", "3:4"]
    );
    assert!(in_statement("write(1, f(2), 3)", PascalRule::WriteParameter).is_empty());
}

#[test]
fn else_goes_to_the_nearest_if() {
    assert_eq!(
        in_statement("if a then if b then c else d", PascalRule::IfStatement),
        ["if a then if b then c else d", "if b then c else d"]
    );
}

#[test]
fn a_mistake_is_reported_at_its_token() {
    // `¦` stands before the first token that no program can have there.
    for marked in [
        "program p; var a: integer; ¦const b = 1; begin end.",
        "program p; type t = record a: b; ¦; end; begin end.",
        "program p; function f(a: integer)¦; begin end; begin end.",
        "program p; begin if a then b; ¦else c end.",
        "program p; begin a := b < c ¦< d end.",
        "program p; begin a := f(b, c, d¦:1) end.",
        "program p; begin a[1].b^ ¦end.",
        "program p; begin write(a, b, c:1:2¦:3) end.",
    ] {
        let error = check(&marked.replace('¦', "")).expect_err(marked);
        assert_eq!(Some(error.span().start), marked.find('¦'), "{error} in {marked}");
    }
}

#[test]
fn a_missing_keyword_is_one_error() {
    let text = PROGRAMS[0].replace("= 0 then", "= 0");
    let (_, errors) = Pascal::program().tree(&text);
    assert_eq!(Vec::from_iter(errors.iter().map(Error::assumed)), [Some("missing `then`")]);
}

#[test]
fn a_long_program_stays_within_the_budget() {
    let body = "if a[i] < f(b, g(c)) then writeln(a[i]^.x, b:1) else ".repeat(20) + "p(a, b);\n";
    assert_eq!(check(&format!("program p; begin {} end.", body.repeat(20))), Ok(()));
}

#[test]
fn random_programs_are_accepted() {
    for seed in 0..30 {
        let text = Pascal::program().generate(seed, 80);
        assert_eq!(check(&text), Ok(()), "{text}");
    }
}
