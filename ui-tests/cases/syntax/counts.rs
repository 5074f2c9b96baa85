foresee::grammar! {
    grammar G;
    token N = r"[0-9]";
    pub year ::= N{4};
    pub code ::= N{2,4} "-";
    pub long ::= ("," N){2,};
    pub wide ::= digits:N{,40} => { drop(digits) };
}

fn main() {}
