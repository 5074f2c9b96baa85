foresee::grammar! {
    grammar G;
    layout NEWLINE;
    skip r"\s+";
    start ::= "a" NEWLINE | "b" "\n";
}

fn main() {}
