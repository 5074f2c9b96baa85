foresee::grammar! {
    grammar G;
    token id = r"[a-z]+";
    list   ::= prefix ";";
    prefix ::= prefix "," id | id;
}

fn main() {}
