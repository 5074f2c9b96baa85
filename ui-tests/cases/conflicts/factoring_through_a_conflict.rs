foresee::grammar! {
    #![left_factor]
    grammar G;
    token ID = r"[a-z]+";
    stmt ::= e ";" | ID ":" stmt;
    #[left_recursive]
    e ::= #[left(1)] e "+" e | ID | #[prefix(2)] "-" e | "-" ID;
}

fn main() {}
