foresee::grammar! {
    grammar TwoNames;
    layout NEWLINE, INDENT;
    start ::= "a" NEWLINE INDENT;
}

foresee::grammar! {
    grammar NoCommas;
    layout NEWLINE INDENT DEDENT;
    start ::= "a" NEWLINE INDENT "b" NEWLINE DEDENT;
}

foresee::grammar! {
    grammar Twice;
    layout NEWLINE;
    layout EOL;
    start ::= "a" NEWLINE;
}

foresee::grammar! {
    grammar AlsoAToken;
    layout NEWLINE;
    token NEWLINE = ";";
    start ::= "a" NEWLINE;
}

fn main() {}
