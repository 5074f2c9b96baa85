foresee::grammar! {
    grammar G;
    token N = r"[0-9]+"
    pair ::= item "," item
    item -> u8 ::= N => { 0 };
}

fn main() {}
