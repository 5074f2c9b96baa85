foresee::grammar! {
    grammar G;
    token WORD = br"[a-z]+";
    start ::= WORD b";";
}

fn main() {}
