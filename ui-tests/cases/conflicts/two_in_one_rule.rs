foresee::grammar! {
    grammar G;
    token ID = r"[a-z]+";
    all ::= line*;
    line ::= (ID ":")? ID | "." ID | "." ID ID;
}

fn main() {}
