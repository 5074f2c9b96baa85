foresee::grammar! {
    start ::= "a";
}

fn main() {}
