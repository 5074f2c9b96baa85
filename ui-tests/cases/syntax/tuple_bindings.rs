foresee::grammar! {
    grammar G;
    pub twice ::= (a, a):spanned("a") => {};
    pub other ::= (Some(a), b):spanned("a"?) => {};
}

fn main() {}
