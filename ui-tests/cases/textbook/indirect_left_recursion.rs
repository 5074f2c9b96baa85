foresee::grammar! {
    grammar G;
    S ::= A "a" | "d";
    A ::= S "b";
}

fn main() {}
