//! Grammars of a size at which the expansion changes its shape.

use foresee::ErrorKind;
use foresee_tests::random::Random;

/// It has 200 statements such as `k7 ( … )`, which add their number to those inside. That is enough
/// for packed rows, and for actions that are split among several functions.
#[test]
fn a_large_grammar() {
    mod large {
        include!(concat!(env!("OUT_DIR"), "/large.rs"));
    }
    use large::Large;
    let text = format!("k0({})", (0..200).map(|n| format!("k{n}(k1())")).collect::<String>());
    assert_eq!(Large::stmt().parse(&text), Ok(199 * 100 + 200));
    assert_eq!(Large::stmt().parse("k3(k4() (").unwrap_err().expected().len(), 201);
}

/// Its 75 rules each have tokens of their own, as in `a7 NUMBER b7 (a8 … | NAME)? c7`. That is enough
/// for a loop in several pieces, whose states call their readers. It is contextual, and rule 0 searches.
mod varied {
    include!(concat!(env!("OUT_DIR"), "/varied.rs"));
}

/// A text of rule `rule`, and its value: the numbers, rules and lengths of names in it.
fn sentence(rule: usize, depth: usize, random: &mut Random) -> (String, usize) {
    let (inner, value) = match random.below(8) {
        _ if depth == 0 => (String::new(), 0),
        // Only the grammar tells that this is no keyword.
        0 => ("c74x".to_string(), 4),
        1 => (format!("b{rule}"), format!("b{rule}").len()),
        _ => sentence((rule + 1) % 75, depth - 1, random),
    };
    let number = random.below(200);
    (format!("a{rule} {number} b{rule} {inner} c{rule}"), number + rule + value)
}

#[test]
fn a_parse_crosses_the_pieces_of_a_large_loop() {
    let (parser, random) = (varied::Varied::all(), &mut Random::new(1));
    for rule in 0..75 {
        let (text, value) = sentence(rule, 100, random);
        assert_eq!(accepted!(parser, &format!("{text} {text}")), [value; 2], "{text}");
        let cut = text.rfind(' ').unwrap();
        assert_eq!(rejected!(parser, &format!("{} 1", &text[..cut])).span().start, cut + 1);
        let error = parser.parse(&format!("{text} a{rule} 256 b{rule} c{rule}")).unwrap_err();
        assert_eq!((error.kind(), error.span().start), (ErrorKind::Action, text.len() + 1));
    }
    // Where 75 keywords can come, they are looked up after reading a name, which cannot.
    for word in ["a75", "ax", "b7"] {
        let error = rejected!(parser, &format!("a7 5 b7 c7 {word} 5 b7 c7"));
        assert_eq!(error.span().start, 11, "{word}");
    }
    assert_eq!(accepted!(parser, "a0 1 b0 a1 2 b1 c1 c0 !"), [0]);
}
