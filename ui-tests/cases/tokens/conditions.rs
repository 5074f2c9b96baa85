foresee::grammar! {
    grammar Never;
    start ::= "a" !"b" "b";
}

foresee::grammar! {
    grammar OfARule;
    start ::= &word word;
    word ::= "a" | "b";
}

foresee::grammar! {
    grammar Remains;
    token NAME = r"[a-z]+";
    start ::= "return" (!line_break NAME)? NAME?;
}

foresee::grammar! {
    grammar External;
    extern char;
    token A = 'a';
    start ::= A &touching A;
}

foresee::grammar! {
    grammar Joined;
    layout NEWLINE, INDENT, DEDENT joined by "(";
    start ::= "(" ")" NEWLINE INDENT DEDENT;
}

fn main() {}
