foresee::grammar! {
    grammar Unknown;
    fragment DIGIT = r"[0-9]";
    token N = r"(?&DIGITS)+";
    token WORD = r"(?&LETTER)+";
    start ::= N WORD;
}

foresee::grammar! {
    grammar Twice;
    fragment DIGIT = r"[0-9]";
    fragment DIGIT = r"[0-7]";
    token N = r"(?&DIGIT)+";
    start ::= N;
}

foresee::grammar! {
    grammar Recursive;
    fragment NESTED = r"<(?&NESTED)*>";
    token TAG = r"(?&NESTED)";
    start ::= TAG;
}

foresee::grammar! {
    grammar InARule;
    fragment DIGIT = r"[0-9]";
    token N = r"(?&DIGIT)+";
    start ::= N "." DIGIT;
}

foresee::grammar! {
    grammar TokenAsFragment;
    token INT = r"[0-9]+";
    token FLOAT = r"(?&INT)\.(?&INT)";
    start ::= INT | FLOAT;
}

foresee::grammar! {
    grammar NoRegex;
    fragment DIGIT = digit;
    start ::= "a";
}

fn main() {}
