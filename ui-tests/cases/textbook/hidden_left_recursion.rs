foresee::grammar! {
    grammar G;
    S ::= N S "a" | "b";
    N ::= "n" | ε;
}

fn main() {}
