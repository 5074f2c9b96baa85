foresee::grammar! {
    grammar G;
    token id = r"[a-z]+";
    stmt ::= id ":=" expr
           | id "(" args ")";
    expr ::= id;
    args ::= separated(expr, ",");
}

fn main() {}
