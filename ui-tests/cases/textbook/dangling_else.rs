foresee::grammar! {
    grammar G;
    S ::= "if" "c" "then" S X | "a";
    X ::= "else" S | ε;
}

fn main() {}
