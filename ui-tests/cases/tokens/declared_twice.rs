foresee::grammar! {
    grammar G;
    token PLUS = "+";
    token ADD = "+";
    start ::= PLUS | ADD;
}

fn main() {}
