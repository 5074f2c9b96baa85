foresee::grammar! {
    grammar G;
    token DEC = r"[0-9]+";
    token HEX = r"[0-9a-f]+";
    number ::= DEC | "0x" HEX;
}

fn main() {}
