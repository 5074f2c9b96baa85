foresee::grammar! {
    grammar G;
    #[lookahead(2)]
    pair ::= "a" "b" "c" | "a" "b" "d";
}

fn main() {}
