foresee::grammar! {
    #![typed(ast)]
    grammar G;
    pub sum ::= term ("+" term)*;
    #[part_of(sum)] term ::= "x" | "y";
    pub outer ::= "o" | middle;
    middle ::= "m" | inner;
    #[part_of(outer)] inner ::= "i" | "j";
}

fn main() {}
