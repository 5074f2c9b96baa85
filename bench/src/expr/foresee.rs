//! foresee's parser for the expression language, in its two forms.

/// Declares the grammar with the given options, and `parse` over it.
macro_rules! expr_parser {
    ($($options:tt)*) => {
        use crate::expr::eval;

        foresee::grammar! {
            $($options)*
            #![left_recursive]
            grammar Language;

            token NUMBER = r"[0-9]+";
            token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

            pub block -> i64
                ::= before:block next:statement => { eval::sequence(before, next) }
                  | statement;

            statement -> i64
                ::= "let" name:NAME "=" value:expr ";" => { eval::assign(name, value) }
                  | "print" expr ";"
                  | "if" condition:expr "then" then:block "else" otherwise:block "end"
                    => { eval::branch(condition, then, otherwise) };

            expr -> i64
                ::= #[left(1)] a:expr "==" b:expr => { i64::from(a == b) }
                  | #[left(1)] a:expr "<" b:expr => { i64::from(a < b) }
                  | #[left(2)] a:expr "|" b:expr => { a | b }
                  | #[left(2)] a:expr "^" b:expr => { a ^ b }
                  | #[left(3)] a:expr "+" b:expr => { a.wrapping_add(b) }
                  | #[left(3)] a:expr "-" b:expr => { a.wrapping_sub(b) }
                  | #[left(4)] a:expr "*" b:expr => { a.wrapping_mul(b) }
                  | #[left(4)] a:expr "&" b:expr => { a & b }
                  | #[prefix(5)] "-" a:expr => { a.wrapping_neg() }
                  | #[prefix(5)] "!" a:expr => { !a }
                  | digits:NUMBER => { eval::number(digits) }
                  | name:NAME => { eval::variable(name) }
                  | "(" expr ")";
        }

        pub fn parse(text: &str) -> Option<i64> {
            Language::block().parse(text).ok()
        }
    };
}

pub mod table {
    expr_parser!();
}

pub mod descent {
    expr_parser!(#![recursive_descent]);
}
