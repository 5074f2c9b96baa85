foresee::grammar! {
    grammar G;
    token KEY = r"[a-z0-9]+";
    token INT = r"[0-9]+";
    line ::= KEY "=" INT | INT "+" INT;
}

fn main() {}
