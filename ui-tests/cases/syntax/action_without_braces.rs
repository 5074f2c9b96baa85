foresee::grammar! {
    grammar G;
    truth -> bool ::= "yes" => true | "no" => false;
}

fn main() {}
