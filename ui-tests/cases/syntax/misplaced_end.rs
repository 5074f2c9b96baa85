foresee::grammar! {
    grammar G;
    start ::= "a" $ "b" | inner;
    inner ::= "c" $;
}

fn main() {}
