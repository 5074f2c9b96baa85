foresee::grammar! {
    grammar G;
    #[left_recursiv]
    a ::= b;
    #[priority(1)]
    b ::= c;
    #[lookahead(9)]
    c ::= d;
    #[label(1)]
    d ::= e;
    #[label("one")] #[label("two")]
    e ::= "e";
}

fn main() {}
