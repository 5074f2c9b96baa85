foresee::grammar! {
    grammar G;
    all ::= a b c d e;
    a ::= "a" "x" | "a" "y";
    b ::= "b" "x" | "b" "y";
    c ::= "c" "x" | "c" "y";
    d ::= "d" "x" | "d" "y";
    e ::= "e" "x" | "e" "y";
}

fn main() {}
