foresee::grammar! {
    grammar G;
    a = b c;
    b : "b";
    c -> "c" d;
    d := "d";
}

fn main() {}
