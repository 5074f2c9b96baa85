foresee::grammar! {
    grammar G;
    sign -> i8 ::= ("+" => { 1 } | "-" => { -1 });
}

fn main() {}
