#![deny(warnings)]

foresee::grammar! {
    #![lookahead(*)]
    grammar G;
    token NAME = r"[a-z]+";
    pub statement ::= declaration | product ";";
    declaration ::= NAME "*"* NAME ";";
    product ::= separated1(NAME, "*");
    pub branch ::= "if" branch ("else" branch)? | "x";
    #[allow(ambiguous)]
    pub silenced ::= "x"* "x"*;
}

fn main() {}
