//! Levels of an expression that the table enters and leaves in one step.

use foresee::ErrorKind;

use crate::DESCENDS;

/// The same tests under each header, with `$extra` as more rules.
macro_rules! ladder {
    ($name:ident, [$($header:tt)*], [$($extra:tt)*]) => {
        mod $name {
            use super::*;

            grammar! {
                #![left_recursive] $($header)*
                grammar G;
                token N = r"[a-z]+";
                pub or -> String ::= a:or "or" b:and => { format!("({a} or {b})") } | and;
                and -> String ::= a:and "and" b:test => { format!("({a} and {b})") } | test;
                test -> String ::= a:test "is" not:"not"? "like" b:sum => { format!("({a} is/{} {b})", not.is_some()) } | sum;
                sum -> String ::= a:sum op:("+" | "-") b:term => { format!("({a} {op} {b})") } | term;
                term -> String ::= factor;
                factor -> String ::= a:factor "*" b:call => { format!("({a} * {b})") } | call;
                call -> String ::= a:call "[" b:or "]" => { format!("{a}[{b}]") } | atom;
                atom -> String ::= n:N => { n.into() } | "(" or ")" $($extra)*;
            }

            #[test]
            fn each_operator_has_its_level() {
                let text = "a * b + c[d or e][f] is not like g and (h - i - j) * k or l";
                let value = "(((((a * b) + c[(d or e)][f]) is/true g) and (((h - i) - j) * k)) or l)";
                assert_eq!(accepted!(G::or(), text), value);
                let error = rejected!(G::or(), "a + (b * c d");
                assert_eq!(Vec::from_iter(error.expected()).join(" "), r#""or" "and" "is" "+" "-" "*" "[" ")""#);
            }

            /// The machine, which `tree` then runs on, opens each level by itself.
            #[test]
            fn each_level_counts_as_depth() {
                let text = "a or (b * (c and d[e + (f)] is like g) - h) and i";
                let limits = (0..40).filter(|&limit| {
                    let parser = G::or().max_depth(limit);
                    let error = parser.check(text).err();
                    assert_eq!(parser.parse(text).err(), error);
                    assert!(DESCENDS || parser.tree(text).1.first() == error.as_ref(), "{limit}");
                    error.is_some_and(|error| error.kind() == ErrorKind::TooDeep)
                });
                assert!(limits.count() > 20);
            }
        }
    };
}

ladder!(plain, [], []);
ladder!(contextual, [#![contextual]], []);
ladder!(searching, [#![lookahead(*)]], [| "(" N+ ")" "=>" N => { "fn".into() }]);
