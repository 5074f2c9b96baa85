foresee::grammar! {
    grammar G;
    a ::= "<" b | a | "x";
    b ::= b a | #[greedy] a* a;
}

fn main() {}
