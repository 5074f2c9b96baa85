foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    list ::= N ("," next:N)*;
}

fn main() {}
