foresee::grammar! {
    grammar G;
    extern u8;
    token NAME -> u8 = n @ 1 => { n };
    token WORD = r"[a-z]+";
    token "type" = 2;
    soft "type" as NAME;
    start ::= NAME WORD "+";
}

fn main() {}
