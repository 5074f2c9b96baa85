foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    expr ::= #[left(1)] expr "+" expr | N;
}

fn main() {}
