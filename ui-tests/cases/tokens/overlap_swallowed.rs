foresee::grammar! {
    grammar G;
    token TEXT = r"[^{]+";
    token NAME = r"[a-z]+";
    page ::= (TEXT | NAME | "{{" NAME "}}")*;
}

fn main() {}
