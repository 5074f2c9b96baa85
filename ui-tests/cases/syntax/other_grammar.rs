foresee::grammar! {
    grammar G;
    start ::= "(" value:Other::rule ")";
}

fn main() {}
