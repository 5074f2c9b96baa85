foresee::grammar! {
    grammar G;
    number ::= r"[0-9]+";
}

fn main() {}
