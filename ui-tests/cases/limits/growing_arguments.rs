foresee::grammar! {
    grammar G;
    start ::= a("some long literal that doubles with each rule");
    a(X) ::= b(X X X X);
    b(X) ::= c(X X X X);
    c(X) ::= d(X X X X);
    d(X) ::= X;
}

fn main() {}
