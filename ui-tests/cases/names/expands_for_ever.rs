foresee::grammar! {
    grammar G;
    start ::= nest("x");
    nest(X) ::= X | "(" nest(X X) ")";
}

fn main() {}
