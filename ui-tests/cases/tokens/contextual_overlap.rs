foresee::grammar! {
    #![contextual]
    grammar G;
    token KEY = r"[a-z0-9]+";
    token INT = r"[0-9]+";
    pair ::= KEY "=" (INT | "[" (INT | KEY) "]");
}

fn main() {}
