foresee::grammar! {
    grammar G;
    sum ::= sum "+" "1";
}

fn main() {}
