foresee::grammar! {
    grammar G;
    a ::= b | "x";
    b ::= a | "y";
}

fn main() {}
