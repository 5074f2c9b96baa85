//! The syntax of TOML 1.0, with the tokens of its specification. The benchmark runs it too.
//!
//! `1`, `inf`, `true` and `1979-05-27` are keys before a `=` and values after it, and `[[` is one
//! token only at the start of a line, so this needs `#![contextual]`.

/// Declares the grammar with the given options. `Line`, `Key` and `Value` must be in scope.
macro_rules! toml_grammar {
    ($($options:tt)*) => {
        foresee::grammar! {
            $($options)*
            #![contextual]
            #![keep_whitespace]
            pub grammar Toml;

            fragment BREAK = r"\r?\n";
            fragment CONTROL_FREE = r"[^\x00-\x08\x0a-\x1f\x7f]";

            skip r"[ \t]+";
            skip r"#(?&CONTROL_FREE)*";
            #[label("end of line")]
            token NEWLINE = r"(?&BREAK)";

            #[label("a key")]
            token BARE_KEY = r"[A-Za-z0-9_-]+";

            fragment HEX = r"[0-9A-Fa-f]";
            // An escape names a Unicode scalar value: no surrogate, and nothing past 10FFFF.
            fragment FIRST_PLANE = r"[0-9A-CEFa-cef](?&HEX){3}|[Dd][0-7](?&HEX){2}";
            fragment OTHER_PLANE = r"(0[1-9A-Fa-f]|10)(?&HEX){4}";
            fragment ESCAPE = r#"\\(["\\bfnrt]|(u|U0000)(?&FIRST_PLANE)|U00(?&OTHER_PLANE))"#;
            fragment BASIC = r#"[^"\\\x00-\x08\x0a-\x1f\x7f]|(?&ESCAPE)"#;
            fragment LITERAL = r"[^'\x00-\x08\x0a-\x1f\x7f]";

            // Without `(?!…)`, an unclosed `"""` would start with an empty string, and the error
            // would come after it.
            #[label("a string")]
            token BASIC_STRING = r#""(?&BASIC)+"|""(?!["])"#;
            #[label("a string")]
            token LITERAL_STRING = r"'(?&LITERAL)+'|''(?!['])";
            #[label("a multi-line string")]
            token MULTILINE_BASIC = r#""""("{0,2}((?&BASIC)|(\\[ \t]*)?(?&BREAK)))*"{3,5}"#;
            #[label("a multi-line string")]
            token MULTILINE_LITERAL = r"'''('{0,2}((?&LITERAL)|(?&BREAK)))*'{3,5}";

            fragment DIGITS = r"[0-9](_?[0-9])*";
            fragment DECIMAL = r"[+-]?(0|[1-9](_?[0-9])*)";
            fragment PREFIXED = r"0x(?&HEX)(_?(?&HEX))*|0o[0-7](_?[0-7])*|0b[01](_?[01])*";
            fragment EXPONENT = r"[eE][+-]?(?&DIGITS)";

            // Likewise, `012` and `1979-13-01` are wrong as a whole, not after a first integer.
            #[label("an integer")]
            token INTEGER = r"((?&DECIMAL)|(?&PREFIXED))(?![0-9A-Za-z_.:-])";
            #[label("a float")]
            token FLOAT = r"(?x)
                  (?&DECIMAL) (\. (?&DIGITS) (?&EXPONENT)? | (?&EXPONENT)) (?![0-9A-Za-z_.])
                | [+-]? (inf | nan) (?![0-9A-Za-z_.])";

            fragment DATE = r"[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
            fragment HOUR_MINUTE = r"([01][0-9]|2[0-3]):[0-5][0-9]";
            fragment TIME = r"(?&HOUR_MINUTE):([0-5][0-9]|60)(\.[0-9]+)?";

            #[label("a date and time")]
            token OFFSET_DATE_TIME = r"(?&DATE)[Tt ](?&TIME)([Zz]|[+-](?&HOUR_MINUTE))";
            #[label("a date and time")]
            token LOCAL_DATE_TIME = r"(?&DATE)[Tt ](?&TIME)";
            #[label("a date")]
            token LOCAL_DATE = r"(?&DATE)";
            #[label("a time")]
            token LOCAL_TIME = r"(?&TIME)";

            pub document -> Vec<Line<'input>>
                ::= lines:separated1(line?, NEWLINE) => { lines.into_iter().flatten().collect() };

            line -> Line<'input> ::= key:key "=" value:value => { Line::Pair(key, value) }
                                   | "[" key:key "]"         => { Line::Table(key) }
                                   | "[[" key:key "]]"       => { Line::ArrayTable(key) };

            key -> Key<'input> ::= separated1(simple_key, ".");

            #[label("a key")]
            simple_key -> &'input str ::= BARE_KEY | BASIC_STRING | LITERAL_STRING;

            #[label("a value")]
            value -> Value<'input>
                ::= text:string                                 => { Value::String(text) }
                  | text:INTEGER                                => { Value::Integer(text) }
                  | text:FLOAT                                  => { Value::Float(text) }
                  | "true"                                      => { Value::Boolean(true) }
                  | "false"                                     => { Value::Boolean(false) }
                  | text:date_time                              => { Value::DateTime(text) }
                  | "[" breaks all:trailing(element, comma) "]" => { Value::Array(all) }
                  | "{" all:separated(key "=" value, ",") "}"   => { Value::InlineTable(all) };

            string -> &'input str
                ::= BASIC_STRING | LITERAL_STRING | MULTILINE_BASIC | MULTILINE_LITERAL;

            date_time -> &'input str
                ::= OFFSET_DATE_TIME | LOCAL_DATE_TIME | LOCAL_DATE | LOCAL_TIME;

            // An array may span lines, but an inline table or a header may not, so `layout` will
            // not do.
            element -> Value<'input> ::= value breaks;
            comma ::= "," breaks;
            breaks ::= NEWLINE*;
        }
    };
}

pub(crate) use toml_grammar;
