foresee::grammar! {
    grammar G;
    call ::= "(" args? ")";
    args ::= separated("x", ",");
}

fn main() {}
