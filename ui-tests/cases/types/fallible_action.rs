foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    number -> i64 ::= n:N =>? { n.len() };
}

fn main() {}
