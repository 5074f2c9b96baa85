foresee::grammar! {
    grammar G;
    token NAME = r"[a-z]+";
    file      ::= "module" header NAME ";";
    header    ::= "version" signature;
    signature ::= "(" ")" result;
    result    ::= NAME | ε;
}

fn main() {}
