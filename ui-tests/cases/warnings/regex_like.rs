#![deny(warnings)]

foresee::grammar! {
    grammar G;
    token N = "[0-9]+";
    #[allow(regex_like)]
    token RANGE = "[a-z]";
    start ::= N RANGE;
}

fn main() {}
