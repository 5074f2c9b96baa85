foresee::grammar! {
    grammar G;
    array ::= array? "[" "]";
}

fn main() {}
