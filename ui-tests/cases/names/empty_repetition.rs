foresee::grammar! {
    grammar G;
    file ::= line*;
    line ::= "word"?;
}

fn main() {}
