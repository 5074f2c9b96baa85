foresee::grammar! {
    grammar G;
    token W = "\d+";
    start ::= W;
}

fn main() {
    let _ = G::start();
}
