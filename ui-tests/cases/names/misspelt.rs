foresee::grammar! {
    grammar G;
    token NUMBER = r"[0-9]+";
    sum ::= term ("+" trem)*;
    term ::= NUMBR | "(" sum ")" | something | epsilon;
}

fn main() {}
