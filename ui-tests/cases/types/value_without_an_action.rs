foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    name -> &str ::= "(" NAME? ")";
}

fn main() {}
