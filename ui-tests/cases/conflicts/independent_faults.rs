foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    pub start ::= sum ";" call ";" nmber;
    sum ::= sum "+" N | N;
    call ::= "f" "(" ")" | "f" "[" "]";
    number ::= N;
}

fn main() {
    G::start().check("").unwrap();
    let _ = (GRule::Sum, GToken::N, G::INFO);
}
