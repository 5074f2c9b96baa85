//! Typed views of random grammars with random labels. They are read by way of their tables, with the
//! functions that generated accessors call.

use std::ops::Range;

use foresee::__private::view_tables::{Member, Occurs, ViewRule};
use foresee::__private::{once, repeated, variant};
use foresee::{Child, Grammar as _, LeafKind, Recovery};
use foresee_tests::loaded::{Loaded, load};
use foresee_tests::oracle::bnf::{Bnf, Symbol};
use foresee_tests::oracle::derivation::Derivation;
use foresee_tests::oracle::views::{Part, Views};
use foresee_tests::random::conflicting;
use foresee_tests::random::grammar::{Grammar, Style};
use foresee_tests::random::typed::Typed;

use crate::{seeds, share};

type Found<'a> = Child<'a, Loaded>;

#[test]
fn accessors_give_what_the_derivation_has() {
    compare(|seed| Grammar::new(seed, Style::Transformed));
}

#[test]
fn so_they_do_where_choices_search() {
    compare(conflicting::grammar);
}

fn compare(grammar: fn(u64) -> Grammar) {
    let (mut valid, mut mended) = (0, 0);
    let typed = seeds().map(|seed| Typed { grammar: grammar(seed), seed });
    for (parser, typed) in
        typed.filter_map(|typed| Some((load(&typed.source()).ok()?, typed))).take(share(1_500))
    {
        let bnf = Bnf::new(&typed.grammar);
        for text in bnf.inputs(typed.seed, 12) {
            for parser in [parser, parser.recovery(Recovery::Panic), parser.max_depth(1)] {
                let context = format!("{text:?} in {}", typed.source());
                let (tree, errors) = parser.tree(&text);
                // The sentence that recovery has made of it, and where each of its tokens is in the text.
                let (mut sentence, mut offsets, mut named) =
                    (String::new(), Vec::new(), Vec::new());
                letters(tree.root(), &mut sentence, &mut offsets);
                let root = Child::Node(tree.root());
                if offsets.iter().any(Option::is_some) || errors.is_empty() {
                    reach(root, type_of(0), errors.is_empty(), &mut named, &context);
                }
                let is_named = |&at: &usize| !Typed::is_literal(text.as_bytes()[at].into());
                let lost = offsets.iter().flatten().find(|at| is_named(at) && !named.contains(at));
                assert_eq!(lost, None, "{context}");
                // If recovery gave up a rule, that is no sentence with this tree.
                let (whole, errors_left) = parser.tree(&sentence);
                if errors_left.is_empty()
                    && rules(whole.root()) == rules(tree.root())
                    && let Some(derivation) =
                        Derivation::documented(&typed.grammar, &bnf, &sentence)
                {
                    let oracle =
                        Oracle { views: Views { typed: &typed, derivation }, offsets, context };
                    oracle.compare(root, type_of(0), 0, 0..sentence.len());
                    *(if errors.is_empty() { &mut valid } else { &mut mended }) += 1;
                }
            }
        }
    }
    assert!(valid.min(mended) > share(1_500), "{valid} valid, {mended} mended");
}

fn letters(
    node: foresee::Node<'_, Loaded>,
    sentence: &mut String,
    offsets: &mut Vec<Option<usize>>,
) {
    for child in node.children() {
        match child {
            Child::Node(inner) => letters(inner, sentence, offsets),
            Child::Leaf(leaf) if matches!(leaf.kind(), LeafKind::Token(_)) => {
                *sentence += leaf.text();
                offsets.push(Some(leaf.span().start));
            }
            Child::Error(error) => error.missing().for_each(|token| {
                *sentence += token;
                offsets.push(None);
            }),
            _ => {}
        }
    }
}

/// The nodes of a tree, each with how many tokens it holds itself.
fn rules(node: foresee::Node<'_, Loaded>) -> String {
    let inside = node.children().map(|child| match child {
        Child::Node(inner) => rules(inner),
        Child::Error(error) => error.missing().collect(),
        leaf => leaf.text().to_string(),
    });
    format!("{}[{}]", node.name(), inside.collect::<String>())
}

fn type_of(rule: usize) -> u16 {
    let ViewRule::Typed(ty) = Loaded::views().unwrap().rules[rule] else {
        panic!("r{rule} is inline")
    };
    ty
}

fn members(ty: u16) -> (bool, &'static [Member]) {
    let tables = Loaded::views().unwrap();
    let ty = &tables.types[usize::from(ty)];
    (ty.is_enum, &tables.members[ty.members.0 as usize..ty.members.1 as usize])
}

/// Calls every accessor at any depth, checks how much each gives, and lists the offsets of the tokens.
fn reach(child: Found<'_>, ty: u16, is_valid: bool, tokens: &mut Vec<usize>, context: &str) {
    let (is_enum, members) = members(ty);
    let mut found = Vec::new();
    if is_enum {
        let (number, inner) = variant(child);
        assert_eq!(usize::from(number) >= members.len(), child.is_missing(), "{context}");
        found.extend(members.get(usize::from(number)).map(|member| (inner, member.1)));
    }
    for &Member(name, view, field, occurs) in members.iter().filter(|_| !is_enum) {
        let all = Vec::from_iter(repeated::<Found<'_>>(child, field));
        match occurs {
            Occurs::Once if child.is_missing() => {
                assert!(once::<Found<'_>>(child, field).is_missing())
            }
            Occurs::Once => {
                assert_eq!(all, [once::<Found<'_>>(child, field)], "{name} of {context}")
            }
            Occurs::AtMostOnce => assert!(all.len() <= 1, "{name} of {context}"),
            Occurs::Often => assert!(all.is_sorted_by_key(|one| one.span().start), "{context}"),
        }
        found.extend(all.into_iter().map(|one| (one, view)));
    }
    for (inner, view) in found {
        assert!(!inner.is_missing() || !is_valid && inner.text().is_empty(), "{context}");
        assert!(
            child.span().start <= inner.span().start && inner.span().end <= child.span().end,
            "{context}"
        );
        match (inner, view) {
            (_, Some(view)) => reach(inner, view, is_valid, tokens, context),
            (Child::Node(node), None) => {
                reach(inner, type_of(node.rule().into()), is_valid, tokens, context)
            }
            _ if inner.is_missing() => {}
            _ => tokens.push(inner.span().start),
        }
    }
}

struct Oracle<'a> {
    views: Views<'a>,
    offsets: Vec<Option<usize>>,
    context: String,
}

impl Oracle<'_> {
    fn compare(&self, child: Found<'_>, ty: u16, rule: usize, span: Range<usize>) {
        let (context, typed) = (&self.context, self.views.typed);
        if !span.is_empty() && self.offsets[span.clone()].iter().all(Option::is_none) {
            return;
        }
        let ((is_enum, members), (alternative, parts)) =
            (members(ty), self.views.parts(rule, span.clone()));
        if !is_enum {
            for name in parts.iter().flat_map(|part| &part.names) {
                assert!(members.iter().any(|member| member.0 == name), "no {name} in {context}");
            }
            for &Member(name, _, field, _) in members {
                let wanted = Vec::from_iter(
                    parts.iter().filter(|part| part.names.iter().any(|own| own == name)),
                );
                let found = Vec::from_iter(repeated::<Found<'_>>(child, field));
                assert_eq!(found.len(), wanted.len(), "{name} of {context}");
                found.into_iter().zip(wanted).for_each(|(found, wanted)| self.part(found, wanted));
            }
            return;
        }
        if let ([Part { symbol: Symbol::Rule(inner), span, .. }], true) =
            (&parts[..], typed.is_family())
        {
            return self.compare(child, ty, *inner, span.clone());
        }
        let (number, inner) = variant(child);
        let Member(name, view, ..) = members[usize::from(number)];
        let wanted = typed.node(rule, alternative).unwrap_or_else(|| match parts[0].symbol {
            Symbol::Token(token) => token.to_uppercase().to_string(),
            Symbol::Rule(inner) => format!("R{inner}"),
        });
        assert_eq!(name, wanted, "{context}");
        match typed.node(rule, alternative) {
            Some(_) => self.compare(inner, view.unwrap(), rule, span),
            None => self.part(inner, &parts[0]),
        }
    }

    fn part(&self, found: Found<'_>, wanted: &Part) {
        let first = self.offsets[wanted.span.clone()].iter().flatten().next();
        assert_eq!(
            found.is_missing(),
            first.is_none() && !wanted.span.is_empty(),
            "{}",
            self.context
        );
        assert!(first.is_none_or(|first| found.span().contains(first)), "{}", self.context);
        match (found, wanted.symbol) {
            (Child::Node(node), Symbol::Rule(rule)) => {
                assert_eq!(usize::from(node.rule()), rule, "{}", self.context);
                self.compare(found, type_of(rule), rule, wanted.span.clone());
            }
            (_, Symbol::Token(token)) if first.is_some() => {
                assert_eq!(found.text(), token.to_string())
            }
            _ => assert!(found.is_missing(), "{}", self.context),
        }
    }
}
