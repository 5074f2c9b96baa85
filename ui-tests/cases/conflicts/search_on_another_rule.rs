foresee::grammar! {
    grammar G;
    #[lookahead(*)]
    line ::= expr ";";
    expr ::= pattern "=>" expr | "(" expr ")" | "x";
    pattern ::= "(" pattern ")" | "x";
}

fn main() {}
