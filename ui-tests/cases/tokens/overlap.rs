foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    token HEX = r"[0-9a-f]+";
    start ::= NAME | HEX;
}

fn main() {}
