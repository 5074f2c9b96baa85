foresee::grammar! {
    grammar G;
    token var = r"[a-z]+";
    S ::= "if" E "then" L "endif"
        | "if" E "then" L "else" L "endif";
    L ::= L ";" S | S;
    E ::= var "+" E | var;
}

fn main() {}
