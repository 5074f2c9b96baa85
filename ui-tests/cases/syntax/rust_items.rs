foresee::grammar! {
    grammar G;
    use std::collections::{HashMap, HashSet};
    #[derive(Debug)]
    pub struct Node { size: usize }
    fn helper() -> u8 { 1 }
    const LIMIT: usize = 3;
    start ::= type use;
    type ::= "type";
    use ::= "use";
}

fn main() {}
