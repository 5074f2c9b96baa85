//! Precedence as people write it.

use super::message;

grammar! {
    grammar G;
    token NAME = r"[a-z]";
    #[left_recursive]
    pub e -> String
        ::= #[right(1)]    c:e "?" a:e ":" b:e            => { format!("(if {c} {a} {b})") }
          | #[nonassoc(2)] a:e op:("<" | "==") b:e        => { format!("({op} {a} {b})") }
          | #[left(3)]     a:e op:("+" | "-") b:e @span   => { format!("({op}{span:?} {a} {b})") }
          | #[prefix(4)]   "-" a:e                        => { format!("(neg {a})") }
          | #[right(5)]    a:e "^" b:e                    => { format!("(^ {a} {b})") }
          | #[postfix(6)]  f:e "(" args:separated(e, ",") ")" => { format!("({f} {})", args.join(" ")) }
          | #[postfix(6)]  a:e "[" i:e "]"                => { format!("(at {a} {i})") }
          | name:NAME                                     => { name.into() }
          | "(" e ")";
}

#[test]
fn every_kind_of_operator() {
    for (text, tree) in [
        ("a - b + c", "(+0..9 (-0..5 a b) c)"),
        ("a ^ b ^ c", "(^ a (^ b c))"),
        ("-a ^ -b", "(neg (^ a (neg b)))"),
        ("-f(a, b)[c]", "(neg (at (f a b) c))"),
        ("a < b ? c ? d : e : f ? g : h", "(if (< a b) (if c d e) (if f g h))"),
        ("(a < b) == c", "(== (< a b) c)"),
    ] {
        assert_eq!(G::e().parse(text).unwrap(), tree);
    }
}

#[test]
fn nonassoc_operators_do_not_chain() {
    assert_eq!(
        message(G::e().parse("a < b == c")),
        r#"1:7: expected "?", "+", "-", "^", "(", "[" or end of input, found "==", which cannot be chained"#
    );
}

#[test]
fn juxtaposition_is_an_operator() {
    grammar! {
        grammar Lambda;
        token X = r"[a-z]";
        #[left_recursive]
        term -> String ::= #[prefix(1)] "\\" x:X "." body:term => { format!("(fn {x} {body})") }
                         | #[left(2)] f:term a:term            => { format!("({f} {a})") }
                         | x:X                                 => { x.into() }
                         | "(" term ")";
    }
    assert_eq!(Lambda::term().parse(r"f a (g b) \x. x y").unwrap(), "(((f a) (g b)) (fn x (x y)))");
}

#[test]
fn a_conditional_with_an_optional_else() {
    grammar! {
        grammar Ml;
        #[left_recursive] #[greedy]
        e -> String ::= #[left(1)] a:e "+" b:e => { format!("({a}+{b})") }
                      | "if" c:e "then" a:e b:#[greedy] ("else" e)? => { format!("if({c},{a},{})", b.unwrap_or_default()) }
                      | "x" => { "x".into() };
    }
    assert_eq!(
        Ml::e().parse("x + if x then if x then x else x + x").unwrap(),
        "(x+if(x,if(x,x,(x+x)),))"
    );
}
