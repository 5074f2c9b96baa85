foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    a ::= type:N => { };
}

fn main() {}
