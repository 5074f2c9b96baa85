//! The example grammars in both forms, on valid and mutated input.

use foresee::ErrorKind;
use foresee_examples::{calc, json, lua};
use foresee_tests::random::Random;

/// The examples' own grammar files, which the build script has given `#![recursive_descent]`.
macro_rules! descent {
    ($module:ident, $example:ident) => {
        #[allow(dead_code)]
        mod $module {
            use foresee_examples::$example::*;
            pub mod grammar {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($example), ".rs"));
            }
        }
    };
}
descent!(calc_descent, calc);
descent!(json_descent, json);
descent!(lua_descent, lua);

/// Sentences, most of them with one word changed.
fn inputs(generate: impl Fn(u64) -> String) -> impl Iterator<Item = String> {
    (0..300).map(move |seed| {
        let (text, random) = (generate(seed / 4), &mut Random::new(seed));
        let mut words: Vec<&str> = text.split(' ').collect();
        if seed % 4 != 0 {
            let others = words.clone();
            random.mutate(&mut words, &others);
        }
        words.join(" ")
    })
}

#[test]
fn calc_forms_agree() {
    let (table, descent) = (calc::Calc::program(), calc_descent::grammar::Calc::program());
    let generator = table.generator().samples("id", ["a", "b"]);
    for text in inputs(|seed| format!("read a read b {}", generator.generate(seed, 30).unwrap())) {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        assert_eq!(
            table.parse_with(&text, &mut calc::Machine::new(&mut "1 2 3".as_bytes(), &mut first)),
            descent
                .parse_with(&text, &mut calc::Machine::new(&mut "1 2 3".as_bytes(), &mut second)),
        );
        assert_eq!((table.check(&text), first), (descent.check(&text), second), "{text}");
    }
}

#[test]
fn json_forms_agree() {
    let (table, descent) = (json::Json::value(), json_descent::grammar::Json::value());
    for text in inputs(|seed| table.generate(seed, 40)) {
        assert_eq!(
            (table.parse(&text), table.check(&text)),
            (descent.parse(&text), descent.check(&text)),
            "{text}"
        );
    }
}

#[test]
fn lua_forms_agree() {
    let (table, descent) = (lua::Lua::chunk(), lua_descent::grammar::Lua::chunk());
    for text in inputs(|seed| table.generate(seed, 80)) {
        assert_eq!(
            (table.parse(&text), table.check(&text)),
            (descent.parse(&text), descent.check(&text)),
            "{text}"
        );
        let (value, errors) = table.recover(&text);
        assert_eq!(value.filter(|_| errors.is_empty()), table.parse(&text).ok(), "{text}");
    }
}

/// Tests are debug builds, so this also shows that the default limit of calls is low enough.
#[test]
fn deep_lua_is_an_error_on_a_small_stack() {
    let run = || {
        for opener in [
            "(",
            "{",
            "- ",
            "f(",
            "a[",
            "a^",
            "{a=",
            "function() return ",
            "function() a=",
            "function() if ",
        ] {
            let text = format!("x = {}", opener.repeat(100_000));
            let descent = lua_descent::grammar::Lua::chunk();
            assert_eq!(descent.parse(&text).unwrap_err().kind(), ErrorKind::TooDeep, "{opener}");
            assert!(descent.check(&text).is_err());
            assert!(!lua::Lua::chunk().recover(&text).1.is_empty());
        }
        let text = "do ".repeat(100_000);
        assert_eq!(
            lua_descent::grammar::Lua::chunk().parse(&text).unwrap_err().kind(),
            ErrorKind::TooDeep
        );
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn json_escapes_are_decoded() {
    let value = json::Json::value().parse(r#"["a\n\/\u00e9\ud834\udd1e", -1.5e1]"#);
    assert_eq!(
        value,
        Ok(json::Value::Array(vec![
            json::Value::String("a\n/é𝄞".into()),
            json::Value::Number(-15.0)
        ]))
    );
}

/// Each verdict is that of `luac5.4 -p`.
#[test]
fn the_corners_of_lua() {
    for valid in [
        "#!/usr/bin/lua\nreturn",
        "x = 0x.8p-1 + 3. + .5e+2 + 0xA.P1 // 1E3",
        "x = '\\z \n \\65\\x41\\u{7FFFFFFF}\\\n' .. [==[ ]] ]==] --[=[ ]] ]=] --[ x",
        "local a <const>, b <close> = 1 ::top:: goto top",
        "f 'a' {b} [[c]] (d).e:f().g[h], (i).j = nil",
        "t = {a, b = 1; [c] = 2, d == 3,}",
        "function a.b:c(d, ...) return ...; end",
    ] {
        assert_eq!(lua::Lua::chunk().parse(valid).err(), None, "{valid}");
    }
    for invalid in [
        "a",
        "a.b",
        "(a) = 1",
        "f() = 1",
        "a, f() = 1",
        "a:b = 1",
        "x = 3x",
        "x = 1..2",
        "x = 0x",
        "x = 1e",
        "x = '\\256'",
        "x = '\\u{80000000}'",
        "x = '\\q'",
        "x = 'a\nb'",
        "x = [=[ ]]",
        "--[[",
        "return 1 x = 1",
        "x = 1\n#!a",
        "t = {a.b = 1}",
        "function f(..., a) end",
    ] {
        assert!(lua::Lua::chunk().parse(invalid).is_err(), "{invalid}");
    }
}

#[test]
fn lua_operators_bind_as_its_manual_says() {
    let outline = |text| lua::Outline(&lua::Lua::chunk().parse(text).unwrap()).to_string();
    let words = |text| {
        outline(text)
            .split_whitespace()
            .filter(|word| *word != "Name")
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        words("return -a ^ b .. c .. d + e * f"),
        "Block Return Concat Negate Power a b Concat c Add d Multiply e f"
    );
    assert_eq!(
        words("return a or b and c < d | e ~ f & g << h"),
        "Block Return Or a And b Less c BitOr d BitXor e BitAnd f ShiftLeft g h"
    );
}
