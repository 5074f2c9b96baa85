foresee::grammar! {
    grammar NotContextual;
    #[no_skip]
    token TEXT = r"[^<]+";
    start ::= TEXT;
}

foresee::grammar! {
    #![contextual]
    grammar OnARule;
    #[no_skip]
    start ::= "a" "b";
}

fn main() {}
