foresee::grammar! {
    grammar G;
    token id = r"[a-z]+";
    <id-list> ::= <id-list> "," id | id;
    <id-list-tail> ::= "taken";
    pub <start> ::= <id-list> <id-list-tail>;
}

fn main() {}
