foresee::grammar! {
    grammar G;
    token SIGN = r"[+-]";
    start ::= SIGN | "+" | "-";
}

fn main() {}
