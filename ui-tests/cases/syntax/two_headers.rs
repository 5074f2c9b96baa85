foresee::grammar! {
    grammar G;
    grammar H;
    start ::= "a";
}

fn main() {}
