foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    #[left_recursive]
    expr ::= #[left(1)] expr "+" expr | call | N;
    #[left_recursive]
    call ::= expr "(" ")";
}

fn main() {}
