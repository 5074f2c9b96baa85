foresee::grammar! {
    grammar G;
    skip COMMENT = "#";
    s ::= #[node(A)] "a" t | COMMENT;
    #[inline] t ::= "t";
}

fn main() {}
