foresee::grammar! {
    grammar G;
    e ::= add | mul | "x";
    add ::= e "+" e;
    mul ::= e "*" e;
}

fn main() {}
