foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    #[left_recursive]
    sum ::= sum "+" N | sum "+" "+" | N;
}

fn main() {}
