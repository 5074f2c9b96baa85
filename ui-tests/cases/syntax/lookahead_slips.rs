foresee::grammar! {
    #![lookahead(5)]
    grammar G;
    #[lookahead]
    a ::= b;
    #[lookahead(any)]
    b ::= c;
    c ::= #[lookahead(*)] "c"?;
}

fn main() {}
