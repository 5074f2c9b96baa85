foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    #[left_recursive]
    expr ::= #[prefix(1)] expr "+" expr | #[left(2)] N;
}

fn main() {}
