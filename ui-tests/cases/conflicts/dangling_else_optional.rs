foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    stmt ::= "if" NAME "then" stmt ("else" stmt)? | NAME;
}

fn main() {}
