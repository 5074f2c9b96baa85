foresee::grammar! {
    grammar G;
    NUMBER = r"[0-9]+";
    pub start ::= NUMBER;
}

fn main() {}
