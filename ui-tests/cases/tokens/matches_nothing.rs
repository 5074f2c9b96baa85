foresee::grammar! {
    grammar G;
    token N = r"[^\s\S]";
    start ::= N;
}

fn main() {}
