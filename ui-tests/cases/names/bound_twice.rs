foresee::grammar! {
    grammar G;
    start ::= x:"a" x:"b" => { };
}

fn main() {}
