foresee::grammar! {
    grammar G;
    token TEXT = r"[^{]+";
    token NAME = r"[a-z]+";
    token INT = r"[0-9]+";
    token STRING = r#""[^"]*""#;
    token PATH = r"/[a-z/]*";
    skip r"#[^\n]*";
    page ::= (TEXT | "{{" (NAME | INT | STRING | "include" PATH) "}}")*;
}

fn main() {}
