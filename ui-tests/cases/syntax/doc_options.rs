#![deny(invalid_doc_attributes)]

foresee::grammar! {
    #[doc(hiden)]
    pub grammar G;
    start ::= "a";
}

fn main() {}
