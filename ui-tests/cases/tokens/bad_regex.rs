foresee::grammar! {
    grammar G;
    token N = r"[0-9+";
    start ::= N;
}

fn main() {}
