foresee::grammar! {
    grammar G;
    line    ::= margin "text";
    margin  ::= dots | dashes;
    dots    ::= "."*;
    dashes  ::= "-"*;
}

fn main() {}
