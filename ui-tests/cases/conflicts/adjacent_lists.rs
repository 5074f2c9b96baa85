foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    command ::= "copy" NAME+ NAME;
}

fn main() {}
