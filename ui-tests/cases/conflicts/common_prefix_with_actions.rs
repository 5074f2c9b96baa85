foresee::grammar! {
    grammar G;
    token ID = r"[a-z]+";
    pub program -> usize ::= "begin" n:stmt "end" => { n };
    stmt -> usize ::= ID ":=" ID        => { 1 }
                    | ID "(" ID ")"     => { 2 }
                    | "begin" stmt "end"
                    | ID ":" n:stmt     => { n + 1 };
}

fn main() {
    let _count: usize = G::program().parse("begin a := b end").unwrap();
}
