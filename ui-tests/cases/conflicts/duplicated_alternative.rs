foresee::grammar! {
    grammar G;
    colour ::= "red" | "green" | "blue" | "green";
}

fn main() {}
