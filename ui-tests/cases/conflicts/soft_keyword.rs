foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    soft "type" as NAME;
    stmt ::= "type" NAME "=" NAME | NAME "=" NAME;
}

fn main() {}
