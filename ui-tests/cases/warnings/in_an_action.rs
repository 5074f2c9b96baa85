#![deny(warnings)]

foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    start -> u8 ::= n:N => { let spare = 1; 0 };
}

fn main() {}
