foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    item        ::= declaration | expression ";";
    declaration ::= type NAME ";";
    type        ::= "int" | NAME;
    expression  ::= term ("+" term)*;
    term        ::= NAME | "(" expression ")";
}

fn main() {}
