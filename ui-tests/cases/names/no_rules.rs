foresee::grammar! {
    grammar G;
    token A = r"a+";
}

fn main() {}
