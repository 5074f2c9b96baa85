foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    fields ::= "{" (NAME "=" NAME | NAME)* "}";
}

fn main() {}
