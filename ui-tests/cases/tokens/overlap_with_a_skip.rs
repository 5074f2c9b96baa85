foresee::grammar! {
    grammar G;
    token COLOUR = r"#[0-9a-f]{6}";
    skip r"#[^\n]*";
    setting ::= "colour" "=" COLOUR;
}

fn main() {}
