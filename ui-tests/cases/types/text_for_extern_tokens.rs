foresee::grammar! {
    grammar G;
    extern u8;
    token "a" = 1;
    start ::= "a";
}

fn main() {
    let _ = G::start().parse("a");
}
