foresee::grammar! {
    #![contextual]
    grammar G;
    token TEXT = r#"[^"\n]+"#;
    skip r"#[^\n]*";
    string ::= "\"" TEXT? "\"";
}

fn main() {}
