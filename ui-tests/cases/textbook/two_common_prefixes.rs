foresee::grammar! {
    grammar G;
    token int = r"[0-9]+";
    E ::= T "+" E | T;
    T ::= int | int "*" T | "(" E ")";
}

fn main() {}
