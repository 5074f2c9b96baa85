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

#[test]
fn each_match_of_a_named_skip_is_a_leaf() {
    grammar! {
        grammar Lines;
        layout NEWLINE, INDENT, DEDENT;
        token NAME = r"[a-z]+";
        skip COMMENT = r"#[^\n]*";
        skip NOTE = r"<[^>]*>";
        skip r"\\\n";
        file ::= line*;
        line ::= NAME+ NEWLINE (INDENT line+ DEDENT)?;
    }
    let text = "# 1\na <2><3> \\\n b # 4\n  # 5\n  c ? <6> ?\n# 7";
    let (tree, errors) = Lines::file().tree(text);
    assert_eq!(
        (tree.tokens().map(|leaf| leaf.text()).collect::<String>().as_str(), errors.is_empty()),
        (text, false)
    );
    let of =
        |token| Vec::from_iter(tree.tokens().filter(|leaf| leaf.kind() == LeafKind::Trivia(token)));
    let comments = of(LinesToken::Comment);
    assert_eq!(
        Vec::from_iter(comments.iter().map(|leaf| leaf.text())),
        ["# 1", "# 4", "# 5", "# 7"]
    );
    let notes = of(LinesToken::Note);
    assert_eq!(Vec::from_iter(notes.iter().map(|leaf| leaf.text())), ["<2>", "<3>", "<6>"]);
    assert_eq!(notes[0].next_sibling(), Some(Child::Leaf(notes[1])));
    assert!(
        matches!(notes[0].prev_sibling(), Some(Child::Leaf(space)) if space.kind() == LeafKind::Skipped)
    );
    assert_eq!(Vec::from_iter(notes[0].ancestors().map(|node| node.name())), ["line", "file"]);
    assert!(tree.to_string().contains("COMMENT 0..3 `# 1`"), "{tree}");
}

#[test]
fn a_tree_can_outlive_its_text_and_go_to_another_thread() {
    let text = String::from("1 + 2");
    let (tree, _) = G::sum().tree(&text);
    let copy = tree.clone().into_owned();
    assert_ne!(copy.root(), tree.root());
    assert_eq!(tree.leaf_at(0), tree.tokens().next());
    drop(text);
    let shared = std::sync::Arc::new(copy);
    assert_eq!(
        std::thread::spawn(move || shared.root().text().to_string()).join().unwrap(),
        "1 + 2"
    );
}
