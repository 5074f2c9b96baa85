foresee::grammar! {
    #![contextual]
    grammar G;
    token SIGN = r"[+-]";
    start ::= "=" (SIGN | "+" | "-");
}

fn main() {}
