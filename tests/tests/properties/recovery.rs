//! What must hold of trees and traces on any input.

use foresee::{Action, Child, Grammar, Node, Recovery, Tree};
use foresee_tests::random::grammar::Style;
use foresee_tests::random::{Random, conflicting};

use crate::{Sound, loaded, sound};

#[test]
fn every_input_has_a_lossless_tree_and_a_whole_trace() {
    compare(sound(Style::Transformed).take(crate::share(500)), 60);
}

#[test]
fn so_it_has_where_choices_search() {
    // Long inputs spend the search's whole budget, which is slow unless it is optimised.
    let (count, most_copies) = if cfg!(debug_assertions) { (50, 6) } else { (700, 60) };
    compare(loaded(conflicting::grammar).take(count), most_copies);
}

fn compare(grammars: impl Iterator<Item = Sound>, most_copies: usize) {
    for (seed, source, bnf, parser) in grammars {
        let random = &mut Random::new(seed);
        for input in bnf.inputs(seed, 6) {
            let mut text: Vec<char> =
                input.repeat(random.pick(&[1, 1, 1, 1, 1, 3, 3, most_copies])).chars().collect();
            for _ in 0..random.pick(&[0, 0, 1, 5]) {
                random.mutate(&mut text, &['a', 'b', 'c', ' ', '\n', '!', 'é']);
            }
            let text = String::from_iter(text);
            let parser = parser
                .max_depth(random.pick(&[1, 2, 99, 99, 99]))
                .max_errors(random.pick(&[1, 99, 99]));
            for parser in [parser, parser.recovery(Recovery::Panic)] {
                let context = format!("{parser:?} on {text:?} in {source}");
                let (tree, errors) = parser.tree(&text);
                assert_eq!(
                    tree.tokens().map(|leaf| leaf.text()).collect::<String>(),
                    text,
                    "{context}"
                );
                assert_eq!(tree.root().text(), text, "{context}");
                assert_eq!(
                    errors_inside(tree.root(), &context) == 0,
                    errors.is_empty(),
                    "{context}"
                );
                let place = |error: &foresee::Error| {
                    (error.kind(), error.span(), error.message().to_string())
                };
                assert_eq!(
                    errors.first().map(place),
                    parser.check(&text).err().as_ref().map(place),
                    "{context}"
                );
                assert!(errors.is_sorted_by_key(|error| error.span().start), "{context}");
                let trace = parser.trace(&text);
                check_navigation(&tree, &context);
                let last = trace.steps().next_back().unwrap();
                assert_eq!(
                    (last.action(), last.stack().count(), last.input().count()),
                    (Action::Accept, 1, 1),
                    "{context}"
                );
                let reported =
                    trace.steps().filter(|step| matches!(step.action(), Action::Error(_)));
                assert_eq!(reported.count(), errors.len(), "{context}");
            }
        }
    }
}

/// `descendants`, `parent`, the siblings and `leaf_at` against a walk over `children`.
fn check_navigation<G: Grammar>(tree: &Tree<'_, G>, context: &str) {
    let (mut todo, mut walked) = (vec![(Child::Node(tree.root()), None)], Vec::new());
    let name = |node: Node<'_, G>| format!("{node:?}");
    while let Some((child, parent)) = todo.pop() {
        walked.push(format!("{child:?}"));
        let first = todo.len();
        match child {
            Child::Node(node) => {
                assert_eq!(node.parent().map(name), parent, "{context}");
                let children = Vec::from_iter(node.children());
                for (index, inner) in children.iter().enumerate() {
                    assert_eq!(inner.parent(), Some(node), "{context}");
                    assert_eq!(inner.next_sibling().as_ref(), children.get(index + 1), "{context}");
                    assert_eq!(
                        inner.prev_sibling().as_ref(),
                        children[..index].last(),
                        "{context}"
                    );
                    assert_eq!(
                        children.iter().position(|other| other == inner),
                        Some(index),
                        "{context}"
                    );
                }
                todo.extend(node.children().map(|inner| (inner, Some(name(node)))));
            }
            Child::Error(error) => {
                todo.extend(error.tokens().map(|leaf| (Child::Leaf(leaf), parent.clone())))
            }
            Child::Leaf(leaf) => {
                assert_eq!(leaf.parent().map(name), parent, "{context}");
                let found = |offset| tree.leaf_at(offset).map(|leaf| leaf.span());
                assert!(leaf.span().all(|offset| found(offset) == Some(leaf.span())), "{context}");
            }
            _ => unreachable!(),
        }
        todo[first..].reverse();
    }
    let descendants = Vec::from_iter(tree.root().descendants().map(|child| format!("{child:?}")));
    assert_eq!(descendants, walked[1..], "{context}");
    assert!(tree.leaf_at(tree.root().span().end).is_none(), "{context}");
}

/// Also checks that the children of each node tile it.
pub(crate) fn errors_inside<G: Grammar>(node: Node<'_, G>, context: &str) -> usize {
    let (mut at, mut errors) = (node.span().start, 0);
    for child in node.children() {
        assert_eq!(child.span().start, at, "{context}");
        at = child.span().end;
        errors += match child {
            Child::Node(inner) => errors_inside(inner, context),
            Child::Error(_) => 1,
            _ => 0,
        };
    }
    assert_eq!(at, node.span().end, "{context}");
    errors
}
