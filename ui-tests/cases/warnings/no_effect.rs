#![deny(warnings)]

foresee::grammar! {
    grammar G;
    #[priority(1)]
    token N = r"[0-9]+";
    #[left_recursive] #[left_factor] #[lookahead(2)]
    start ::= N #[greedy] "!"? other;
    #[allow(no_effect)] #[greedy]
    other ::= #[prefix(1)] "x";
}

fn main() {}
