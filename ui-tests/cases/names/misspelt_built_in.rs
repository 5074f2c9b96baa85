foresee::grammar! {
    grammar G;
    list ::= seperated("x", ",");
}

fn main() {}
