foresee::grammar! {
    #![typed(ast)]
    grammar G;
    #[inline] pub s ::= one some list("x") a b c d;
    one ::= #[node(Only)] "1" "1";
    some ::= #[node(Named)] "2" "2" | "3" "3";
    list(T) ::= #[node(List)] "[" T* "]";
    #[part_of(list)] a ::= "a";
    #[part_of(sum)] b ::= "b";
    #[part_of(d)] c ::= "c" | "C";
    #[part_of(c)] d ::= "d" | "D";
}

fn main() {}
