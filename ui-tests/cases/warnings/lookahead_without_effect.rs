#![deny(warnings)]

foresee::grammar! {
    grammar G;
    #[lookahead(*)]
    pub plain ::= "a" | "b";
    #[lookahead(*)]
    pub needed ::= "a" "b" | "a" "c";
}

fn main() {}
