#![deny(warnings)]

foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    token WORD = r"[a-z]+";
    #[allow(unused)]
    token SIGN = r"[+-]";
    start ::= N;
    spare ::= "x";
    _spare ::= "y";
}

fn main() {}
