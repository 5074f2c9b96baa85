foresee::grammar! {
    #![left_factor] #![left_recursive]
    grammar G;
    ty ::= binder path "(" ")" | path;
    binder -> bool ::= "for" => { true } | ε => { false };
    path ::= "x" | path "::" "x" => { };
}

fn main() {}
