foresee::grammar! {
    grammar G;
    soft "type" as NAME;
    start ::= "type";
}

fn main() {}
