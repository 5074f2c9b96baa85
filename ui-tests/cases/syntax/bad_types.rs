foresee::grammar! {
    grammar G;
    pub a -> impl Copy ::= "a" => { 1 };
    pub b -> Vec<u8 ::= "b" => { vec![] };
}

fn main() {}
