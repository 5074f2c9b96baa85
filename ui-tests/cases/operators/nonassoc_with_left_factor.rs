foresee::grammar! {
    #![left_recursive]
    #![left_factor]
    grammar G;
    e ::= #[nonassoc(1)] e "==" e | t;
    t ::= #[postfix(2)] t "." e | "x";
}

fn main() {}
