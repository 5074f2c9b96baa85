foresee::grammar! {
    grammar G;
    pub all ::= "(" one ")";
    pub one ::= "x" $;
}

fn main() {}
