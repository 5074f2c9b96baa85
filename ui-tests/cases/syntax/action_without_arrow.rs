foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    length -> usize ::= n:N { n.len() } | "none" { 0 };
}

fn main() {}
