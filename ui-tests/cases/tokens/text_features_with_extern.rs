foresee::grammar! {
    #![contextual]
    grammar G;
    extern u8;
    token NAME = 1;
    token "if" = 2;
    reserved "if" from NAME;
    fragment HEX = r"[0-9a-f]";
    layout NEWLINE;
    start ::= "if" NAME NEWLINE;
}

fn main() {}
