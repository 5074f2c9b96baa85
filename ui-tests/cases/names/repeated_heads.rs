foresee::grammar! {
    grammar Later;
    S ::= B C;
    B ::= "b" B;
    C ::= "c";
    B ::= ε;
}

foresee::grammar! {
    grammar Typed;
    S -> u8 ::= "a" => { 1 };
    S -> u8 ::= "b" => { 2 };
}

foresee::grammar! {
    #![info_only]
    #![typed(ast)]
    grammar NoParser;
    S ::= "a";
}

fn main() {}
