foresee::grammar! {
    grammar G;
    token ID = r"[a-z]+";
    #[left_recursive]
    e ::= #[left(1)] e "AND" e | #[nonassoc(2)] e "BETWEEN" e "AND" e | ID;
}

fn main() {}
