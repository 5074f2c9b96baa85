foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    number -> i64 ::= "(" N ")" | "zero" => { 0 };
}

fn main() {}
