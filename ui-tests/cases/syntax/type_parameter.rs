foresee::grammar! {
    grammar G<T: Default>;
    pub value -> T ::= "a" => { T::default() };
    pub other ::= "b";
}

foresee::grammar! {
    grammar H<const N: usize>;
    start ::= "a";
}

fn main() {}
