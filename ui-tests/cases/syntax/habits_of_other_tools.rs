foresee::grammar! {
    grammar G;
    token N = r"[0-9]+";
    pub a ::= sep_by(N, ",");
    pub b ::= <n:N>;
    pub c ::= 'a'..'z';
    pub d ::= N{2,3};
    pub e ::= N / N;
    pub f ::= N EOF;
    #[cfg(test)]
    pub g ::= N;
    token T -> u8 = Tok::T;
}

fn main() {}
