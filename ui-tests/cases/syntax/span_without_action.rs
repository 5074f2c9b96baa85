foresee::grammar! {
    grammar G;
    a ::= "a" @span;
}

fn main() {}
