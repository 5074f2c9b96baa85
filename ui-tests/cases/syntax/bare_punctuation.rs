foresee::grammar! {
    grammar G;
    sum ::= "x" - "x";
}

fn main() {}
