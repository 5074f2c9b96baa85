foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    #[left_recursive]
    expr ::= #[left(1)] expr "+" expr | expr "*" expr | "-" expr | N;
}

fn main() {}
