foresee::grammar! {
    grammar G;
    token ID = r"[a-z]+";
    soft "true" as ID;
    value ::= "true" | ID;
}

fn main() {}
