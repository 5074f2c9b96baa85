foresee::grammar! {
    grammar G;
    token WORD = r"[x-z]+";
    token T = r"(a|b)*a(a|b){40}";
    start ::= T WORD;
}

fn main() {}
