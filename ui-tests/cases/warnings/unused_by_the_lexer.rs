#![deny(warnings)]

foresee::grammar! {
    grammar G;
    fragment HEX = r"[0-9a-f]";
    layout NEWLINE, INDENT, DEDENT;
    start ::= ("a" NEWLINE)*;
}

fn main() {}
