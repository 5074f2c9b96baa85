foresee::grammar! {
    grammar G;
    start ::= parens("a", "b") parens separated("x");
    parens(X) ::= "(" X ")";
    pub pair(X) ::= X X;
    twice(X, X) ::= X;
}

fn main() {}
