//! Lossless trees.

use foresee::{Child, LeafKind};

grammar! {
    #![left_recursive] #![left_factor]
    grammar G;
    token N = r"[0-9]+";
    token TEXT = r#""[^"]*""#;
    skip r"#[^\n]*";
    sum ::= sum "+" atom | atom;
    atom ::= N | N "!" | TEXT | "(" sum ")";
}

#[test]
fn trees_have_the_shape_of_the_written_rules() {
    let printed = "\
sum 0..11
  sum 1..3
    atom 1..3
      N 1..2 `1`
      \"!\" 2..3
  \"+\" 4..5
  atom 6..7
    N 6..7 `2`
";
    let (tree, errors) = G::sum().tree(" 1! + 2 # c");
    assert_eq!((tree.to_string().as_str(), errors.len()), (printed, 0));
    let kinds: Vec<_> = tree.tokens().map(|leaf| leaf.kind()).take(3).collect();
    assert_eq!(
        kinds,
        [LeafKind::Skipped, LeafKind::Token(GToken::N), LeafKind::Token(GToken::Bang)]
    );
    let Some(Child::Node(left)) = tree.root().children().nth(1) else { panic!("{tree}") };
    assert_eq!((left.rule(), left.text()), (GRule::Sum, "1!"));
}

#[test]
fn errors_are_nodes() {
    let text = "\u{feff}(1 + ? 2 + 3 + 4";
    let (tree, errors) = G::sum().tree(text);
    assert_eq!(tree.tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    assert_eq!(errors.len(), 2, "{errors:?}");
    let printed = tree.to_string();
    assert!(
        printed.contains("error 8..9") && printed.contains("error 19..19 missing \")\""),
        "{printed}"
    );
}

#[test]
fn text_stays_text_in_graphviz() {
    let dot = G::sum().tree("\"\\N <b>&lt;\n\"").0.to_dot();
    assert!(dot.contains(r#"n2 [label="\"\\N <b>&amp;lt;\\n\"", shape=box];"#), "{dot}");
}
