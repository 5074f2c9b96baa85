foresee::grammar! {
    grammar G;
    token TEXT = r"[^{]+";
    token NAME = r"[a-z]+";
    page ::= (TEXT | "{{" NAME "}}")*;
}

fn main() {}
