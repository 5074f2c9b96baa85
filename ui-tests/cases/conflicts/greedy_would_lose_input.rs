foresee::grammar! {
    grammar G;
    token WORD = r"[a-z]+";
    table ::= "<" rows? "~"* ">";
    rows ::= "~"* WORD ("," rows)?;
}

fn main() {}
