foresee::grammar! {
    #![left_factor]
    grammar G;
    document ::= (extension | "{" "field"? "}")+;
    extension ::= schema | union;
    schema ::= "extend" "schema" "{" "}" | "extend" "schema";
    union ::= "extend" "union";
}

fn main() {}
