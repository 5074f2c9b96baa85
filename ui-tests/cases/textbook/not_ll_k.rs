foresee::grammar! {
    grammar G;
    S ::= A | B;
    A ::= "a" A "b" | ε;
    B ::= "a" B "c" | "d";
}

fn main() {}
