foresee::grammar! {
    grammar G;
    #[recover("none")]
    number -> i64 ::= "one" => { 1 };
}

fn main() {}
