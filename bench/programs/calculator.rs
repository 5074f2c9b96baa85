//! The program whose size the `build` section measures. Each call is behind a feature of its name.
#![allow(unused)]

foresee::grammar! {
    #![left_recursive]
    grammar Calculator;

    token NUMBER = r"[0-9]+";

    pub expr -> i64 ::= #[left(1)] a:expr "+" b:expr => { a.wrapping_add(b) }
                      | #[left(2)] a:expr "*" b:expr => { a.wrapping_mul(b) }
                      | digits:NUMBER =>? { digits.parse() }
                      | "(" expr ")";
}

fn main() {
    let text = std::env::args().nth(1).unwrap_or_default();
    #[cfg(feature = "parse")]
    show(Calculator::expr().parse(&text));
    #[cfg(feature = "parse_quiet")]
    show(Calculator::expr().parse_quiet(&text));
    show::<usize>(Ok(text.len() as i64));
}

fn show<E: std::fmt::Display>(result: Result<i64, E>) {
    match result {
        Ok(value) => println!("{value}"),
        Err(error) => println!("{error}"),
    }
}
