//! The corners of Python's syntax. Each verdict is that of `ast.parse` in Python 3.11.

use foresee_examples::python::{Python, outline};

const VALID: &[&str] = &[
    "",
    "match = case = _ = match(case)[_].match",
    "match (a):\n case (b): pass",
    "match (a).b, -c\nmatch[a]: int = 1\nmatch * a",
    "match *a, b:\n case [1, *_] | {'k': -1 + 2j, a.b: _, **c} | A.B(d, e=None) as f if g: pass",
    "with (a as b, c as d,): pass",
    "with (a, b) as c, (d).e: pass",
    "with (a for a in b): pass",
    "(a, [b, *c]), d().e, f[1:2, ::3] = () = *g, h",
    "(a) += yield\ndel (a, [b.c]), d[0],",
    "f(a, *b, c := 1, d=2, *e, **g, h=3,)(a for a in b if c async for d, in e)",
    "{a: b, **c}, {a: b for a in c}, {a := b, *c}, {a for a in b}, a[b := 1, *c]",
    "lambda a, b=1, /, c=2, *, d, **e,: a if b else lambda *c: not a is not b",
    "@a\nasync def f(a: b, /, c=1, *d: *e, f, **g) -> h: await a ** -b",
    "try: a\nexcept* b as c: d\nelse: e\nfinally: f",
    "from .... import (a as b,)\nimport a.b as c, d",
    "größe = 0_0 + 0x_f + 1.e-1_0j + 09.5 + (1if a else.5)",
    "'' \"\" '''a''b\n''' Rf'\\'' u'a\\\nb'; b'' bR\"\"\"\"\"\";",
    "if a:\n\tb = (1,\n 2) + \\\n3\n  # c\n\n\x0c\nelse: d",
];

const INVALID: &[&str] = &[
    "f() = 1",
    "a + b = 1",
    "(a, f()) = 1",
    "a, b += 1",
    "a, b: int",
    "del *a",
    "(*a)",
    "a := 1",
    "[*a for a in b]",
    "{a := 1: 2}",
    "f(a=1, b)",
    "f(**a, *b)",
    "f(a for a in b, c)",
    "def f(a=1, b): pass",
    "def f(a=1, /, b): pass",
    "def f(/): pass",
    "def f(*, **a): pass",
    "with (a as b) as c: pass",
    "with a, : pass",
    "try: a\nexcept b: c\nexcept* d: e",
    "try: a\nelse: b",
    "match a: pass",
    "match a:\n case b as _: pass",
    "match a:\n case 1 + 2: pass",
    "match a:\n case {**b, 1: c}: pass",
    "match a:\n case A(b=1, c): pass",
    "from a import b,",
    "012",
    "1__0",
    "'''a'",
    "'a' b'b'",
    "b'é'",
    "if a:\n  b\n c",
    " a",
];

#[test]
fn valid_texts_are_accepted() {
    for text in VALID {
        assert_eq!(Python::file_input().check(text), Ok(()), "{text}");
    }
}

#[test]
fn invalid_texts_are_rejected_and_still_get_a_tree() {
    for text in INVALID {
        let error = Python::file_input().check(text).expect_err(text);
        let (_, errors) = Python::file_input().tree(text);
        assert_eq!(errors[0].span(), error.span(), "{text}");
    }
}

#[test]
fn parentheses_after_with_hold_items_where_they_can() {
    for (text, items) in [("with (a, b): pass", 2), ("with (a, b) as c: pass", 1)] {
        let tree = Python::file_input().tree(text).0.to_string();
        assert_eq!(tree.matches("with_item").count(), items, "{tree}");
    }
}

#[test]
fn the_outline_has_every_definition_also_of_a_half_typed_file() {
    let outline = |text: &str| outline(&Python::file_input().tree(text).0);
    assert_eq!(
        outline(
            "class A(B):\n @c\n async def f(a: int, b=1, /, *c, d, **e):\n  def g(*, h): pass\ndef i(): pass"
        ),
        "class A\n    async def f(a, b, /, *c, d, **e)\n        def g(*, h)\ndef i()\n"
    );
    assert_eq!(
        outline("class A:\n def f(self, a=):\n  x = \n def (b): pass\ndef g(c, d\n"),
        "class A\n    def f(self, a)\n    def ?(b)\ndef g(c, d)\n"
    );
}

#[test]
fn a_file_cannot_end_right_after_a_line_continuation() {
    let check = |text| foresee_examples::python::Python::file_input().check(text);
    assert_eq!(check("x = 1 \\\n + 2\n"), Ok(()));
    assert!(check("x = 1 \\\n").unwrap_err().is_incomplete());
}
