foresee::grammar! {
    grammar G;
    value ::= separated1(value, ",") ";" | "x";
}

fn main() {}
