foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    list ::= "[" NAME ("," NAME)* ","? "]";
}

fn main() {}
