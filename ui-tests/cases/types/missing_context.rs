foresee::grammar! {
    grammar G(count: &mut usize);
    start ::= "a" => { *count += 1 };
}

fn main() {
    let _ = G::start().parse("a");
}
