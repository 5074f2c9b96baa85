foresee::grammar! {
    grammar G;
    include!("common.rs");
    token WORD = concat!("[a-z]", "+");
    pub start ::= shared WORD;
    pub list ::= "[" commas!(WORD) "]";
}

fn main() {}
