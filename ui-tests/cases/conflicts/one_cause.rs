foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    program ::= (either "!"?)*;
    either ::= sum ("|" sum)*;
    sum ::= product ("-" product)*;
    product ::= unary ("*" unary)*;
    unary ::= ("-" | "*" | "|") unary | N;
}

fn main() {}
