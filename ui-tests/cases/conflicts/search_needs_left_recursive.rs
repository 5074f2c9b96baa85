foresee::grammar! {
    #![lookahead(*)]
    grammar G;
    list ::= list "," "x" | "x";
}

fn main() {}
