foresee::grammar! {
    grammar G;
    start ::= word | keyword;
    word ::= "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j";
    keyword ::= ("a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j") "!";
}

fn main() {}
