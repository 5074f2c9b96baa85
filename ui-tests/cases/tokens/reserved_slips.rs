foresee::grammar! {
    #![contextual]
    grammar NoToken;
    token NAME = r"[a-z]+";
    reserved "if" from NAM;
    start ::= "if" NAME;
}

foresee::grammar! {
    #![contextual]
    grammar AlsoSoft;
    token NAME = r"[a-z]+";
    reserved "if" from NAME;
    soft "if" as NAME;
    start ::= "if" NAME;
}

foresee::grammar! {
    #![contextual]
    grammar WrongWord;
    token NAME = r"[a-z]+";
    reserved "if" as NAME;
    start ::= "if" NAME;
}

fn main() {}
