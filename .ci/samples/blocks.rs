//! One grammar in both forms. The library that holds it may be built in another way than its caller.

macro_rules! blocks {
    ($name:ident $($options:tt)*) => {
        foresee::grammar! {
            $($options)*
            pub grammar $name;
            token NAME = r"[a-z][a-z0-9_]*";
            token NUMBER = r"[0-9]+(\.[0-9]+)?";
            token STRING = r#""([^"\\]|\\.)*""#;

            statement ::= "do" statement* "end"
                        | "if" value "then" statement* ("else" statement*)? "end"
                        | "while" value "do" statement* "end"
                        | "for" NAME "=" value "," value ("," value)? "do" statement* "end"
                        | "let" separated1(NAME, ",") "=" separated1(value, ",") ";"
                        | "fn" NAME "(" separated(NAME, ",") ")" statement* "end";
            value ::= NAME | NUMBER | STRING;
        }
    };
}

blocks!(Table);
blocks!(Descent #![recursive_descent]);
