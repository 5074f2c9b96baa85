foresee::grammar! {
    #![typed(ast)]
    grammar G;
    token NUMBER = r"[0-9]+";
    s ::= NUMBER | #[node(Number)] "-" NUMBER | #[node(Pair)] "(" pair ")" | missing;
    pair ::= missing:NUMBER "," missing;
    missing ::= "?";
}

fn main() {}
