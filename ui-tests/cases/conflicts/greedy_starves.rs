foresee::grammar! {
    grammar G;
    token ID = r"[a-z]+";
    copy ::= #[greedy] ID* ID;
}

fn main() {}
