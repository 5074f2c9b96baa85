foresee::grammar! {
    grammar G;
    token NUM = Tok::Num;
    start ::= NUM;
}

fn main() {}
