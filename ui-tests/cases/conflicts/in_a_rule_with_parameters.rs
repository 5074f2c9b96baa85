foresee::grammar! {
    grammar G;
    start ::= either("a", "b") either("c", "c" "d");
    either(A, B) ::= A | B;
}

fn main() {}
