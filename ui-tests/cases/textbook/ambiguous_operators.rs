foresee::grammar! {
    grammar G;
    token id = r"[a-z]+";
    E ::= E "+" E | E "*" E | "(" E ")" | id;
}

fn main() {}
