foresee::grammar! {
    grammar G;
    start ::= list | ping;
    list ::= "x" "," list;
    ping ::= "i" pong;
    pong ::= "o" ping;
}

fn main() {}
