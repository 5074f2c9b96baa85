foresee::grammar! {
    grammar G(out: &mut impl std::fmt::Write);
    pub start ::= "a" => { out.write_str("a").unwrap() };
    pub all -> Vec<impl Copy> ::= "b" => { vec![1] };
}

fn main() {
    let _ = G::start().parse_with("a", &mut String::new());
}
