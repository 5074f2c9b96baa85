foresee::grammar! {
    grammar G;
    pub e ::= e "-" e | e "*" e | e "+" e | e "^" e | e "==" e | "-" e | e "!" | "x";
}

fn main() {}
