foresee::grammar! {
    grammar G;
    INFO ::= "a";
}

fn main() {}
