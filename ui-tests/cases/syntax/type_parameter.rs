foresee::grammar! {
    grammar G<T>;
    start ::= "a";
}

fn main() {}
