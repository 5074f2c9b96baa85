foresee::grammar! {
    grammar G;
    token N = r"^[0-9]+\b";
    start ::= N;
}

fn main() {}
