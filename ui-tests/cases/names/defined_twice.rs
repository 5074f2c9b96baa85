foresee::grammar! {
    grammar G;
    token A = r"a+";
    start ::= A | other;
    other ::= "b";
    other ::= "c";
    A ::= "d";
}

fn main() {}
