foresee::grammar! {
    grammar G(depth);
    start ::= "a";
}

fn main() {}
