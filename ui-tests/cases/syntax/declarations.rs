foresee::grammar! {
    grammar G;
    pub token A = r"a";
    token B ::= r"b";
    token C -> u8 = r"c";
    soft "x" A;
    start ::= A B C;
}

fn main() {}
