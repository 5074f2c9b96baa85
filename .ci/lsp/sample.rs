foresee::grammar! {
    #![typed(ast)] grammar Calc(total: &mut u32);

    /// One digit.
    fragment DIGIT = r"[0-9]";
    /// A whole number.
    token NUMBER = r"-?(?&DIGIT)+";
    token NAME = r"[a-z]+";
    soft "let" as NAME;

    pub program -> Vec<i64> ::= separated(sum, ";");

    /// Terms, added up.
    sum -> i64 ::= first:term rest:("+" term)* => { *total += 1; first + rest.iter().sum::<i64>() };
    term -> i64 ::= digits:NUMBER =>? { digits.parse() }
                  | word:NAME => { word.len() as i64 }
                  | <in-brackets>;
    <in-brackets> -> i64 ::= "(" sum ")";
}

fn main() {
    println!("{:?}", Calc::program().parse_with("1 + 2", &mut 0));
}

#[allow(dead_code)]
fn first_digits(sum: ast::Sum<'_>) -> Option<&str> {
    Some(match sum.first() { ast::Term::Number(digits) => digits.text(), _ => return None })
}
