//! Pascal in the shape that its standard, ISO 7185, gives it. No rule has an attribute.
//!
//! The standard tells a variable from a constant, a field or a function by its declaration, and
//! gives each kind of identifier a rule. A parser cannot, so the grammar is ambiguous wherever a
//! name stands alone. Its other ambiguity is the dangling `else`.

/// Declares the grammar with the given options.
macro_rules! pascal_grammar {
    ($($options:tt)*) => {
        foresee::grammar! {
            $($options)*
            #![ignore_case]
            #![left_recursive]
            #![lookahead(*)]
            #![allow(ambiguous)]
            pub grammar Pascal;

            fragment DIGITS = r"[0-9]+";
            fragment SCALE = r"[eE][+-]?(?&DIGITS)";

            token identifier = r"[A-Za-z][A-Za-z0-9]*";
            token digit_sequence = r"(?&DIGITS)(?![A-Za-z])";
            token unsigned_real = r"(?&DIGITS)(\.(?&DIGITS)(?&SCALE)?|(?&SCALE))";
            token character_string = r"'([^'\n]|'')+'";
            skip r"(?s)(\{|\(\*).*?(\}|\*\))";

            // Programs and blocks

            pub <program> ::= <program-heading> ";" <program-block> ".";
            <program-heading> ::= "program" identifier [ "(" <program-parameter-list> ")" ];
            <program-parameter-list> ::= <identifier-list>;
            <program-block> ::= <block>;
            <identifier-list> ::= identifier { "," identifier };

            <block> ::= <label-declaration-part> <constant-definition-part> <type-definition-part>
                        <variable-declaration-part> <procedure-and-function-declaration-part>
                        <statement-part>;
            <label-declaration-part> ::= [ "label" <label> { "," <label> } ";" ];
            <constant-definition-part> ::= [ "const" <constant-definition> ";" { <constant-definition> ";" } ];
            <type-definition-part> ::= [ "type" <type-definition> ";" { <type-definition> ";" } ];
            <variable-declaration-part> ::= [ "var" <variable-declaration> ";" { <variable-declaration> ";" } ];
            <procedure-and-function-declaration-part> ::= { ( <procedure-declaration> | <function-declaration> ) ";" };
            <statement-part> ::= <compound-statement>;
            <label> ::= digit_sequence;

            // Constants

            <constant-definition> ::= identifier "=" <constant>;
            <constant> ::= [ <sign> ] ( <unsigned-number> | <constant-identifier> ) | character_string;
            <constant-identifier> ::= identifier;
            <unsigned-number> ::= <unsigned-integer> | unsigned_real;
            <unsigned-integer> ::= digit_sequence;
            <sign> ::= "+" | "-";

            // Types

            <type-definition> ::= identifier "=" <type-denoter>;
            <type-denoter> ::= <type-identifier> | <new-type>;
            <new-type> ::= <new-ordinal-type> | <new-structured-type> | <new-pointer-type>;
            <type-identifier> ::= identifier;
            <simple-type-identifier> ::= <type-identifier>;
            <pointer-type-identifier> ::= <type-identifier>;
            <ordinal-type-identifier> ::= <type-identifier>;
            <ordinal-type> ::= <new-ordinal-type> | <ordinal-type-identifier>;
            <new-ordinal-type> ::= <enumerated-type> | <subrange-type>;
            <enumerated-type> ::= "(" <identifier-list> ")";
            <subrange-type> ::= <constant> ".." <constant>;

            <new-structured-type> ::= [ "packed" ] <unpacked-structured-type>;
            <unpacked-structured-type> ::= <array-type> | <record-type> | <set-type> | <file-type>;
            <array-type> ::= "array" "[" <index-type> { "," <index-type> } "]" "of" <component-type>;
            <index-type> ::= <ordinal-type>;
            <component-type> ::= <type-denoter>;
            <record-type> ::= "record" <field-list> "end";
            <field-list> ::= [ ( <fixed-part> [ ";" <variant-part> ] | <variant-part> ) [ ";" ] ];
            <fixed-part> ::= <record-section> { ";" <record-section> };
            <record-section> ::= <identifier-list> ":" <type-denoter>;
            <field-identifier> ::= identifier;
            <variant-part> ::= "case" <variant-selector> "of" <variant> { ";" <variant> };
            <variant-selector> ::= [ <tag-field> ":" ] <tag-type>;
            <tag-field> ::= identifier;
            <tag-type> ::= <ordinal-type-identifier>;
            <variant> ::= <case-constant-list> ":" "(" <field-list> ")";
            <case-constant-list> ::= <case-constant> { "," <case-constant> };
            <case-constant> ::= <constant>;
            <set-type> ::= "set" "of" <base-type>;
            <base-type> ::= <ordinal-type>;
            <file-type> ::= "file" "of" <component-type>;
            <new-pointer-type> ::= "^" <domain-type>;
            <domain-type> ::= <type-identifier>;

            // Variables

            <variable-declaration> ::= <identifier-list> ":" <type-denoter>;
            <variable-access> ::= <entire-variable> | <component-variable> | <identified-variable> | <buffer-variable>;
            <entire-variable> ::= <variable-identifier>;
            <variable-identifier> ::= identifier;
            <component-variable> ::= <indexed-variable> | <field-designator>;
            <indexed-variable> ::= <array-variable> "[" <index-expression> { "," <index-expression> } "]";
            <array-variable> ::= <variable-access>;
            <index-expression> ::= <expression>;
            <field-designator> ::= <record-variable> "." <field-specifier> | <field-designator-identifier>;
            <record-variable> ::= <variable-access>;
            <field-specifier> ::= <field-identifier>;
            <field-designator-identifier> ::= identifier;
            <identified-variable> ::= <pointer-variable> "^";
            <pointer-variable> ::= <variable-access>;
            <buffer-variable> ::= <file-variable> "^";
            <file-variable> ::= <variable-access>;

            // Procedures and functions

            <procedure-declaration> ::= <procedure-heading> ";" <directive>
                                      | <procedure-identification> ";" <procedure-block>
                                      | <procedure-heading> ";" <procedure-block>;
            <procedure-heading> ::= "procedure" identifier [ <formal-parameter-list> ];
            <procedure-identification> ::= "procedure" <procedure-identifier>;
            <procedure-identifier> ::= identifier;
            <procedure-block> ::= <block>;
            <function-declaration> ::= <function-heading> ";" <directive>
                                     | <function-identification> ";" <function-block>
                                     | <function-heading> ";" <function-block>;
            <function-heading> ::= "function" identifier [ <formal-parameter-list> ] ":" <result-type>;
            <function-identification> ::= "function" <function-identifier>;
            <function-identifier> ::= identifier;
            <result-type> ::= <simple-type-identifier> | <pointer-type-identifier>;
            <function-block> ::= <block>;
            <directive> ::= identifier;

            <formal-parameter-list> ::= "(" <formal-parameter-section> { ";" <formal-parameter-section> } ")";
            <formal-parameter-section> ::= <value-parameter-specification>
                                         | <variable-parameter-specification>
                                         | <procedural-parameter-specification>
                                         | <functional-parameter-specification>
                                         | <conformant-array-parameter-specification>;
            <value-parameter-specification> ::= <identifier-list> ":" <type-identifier>;
            <variable-parameter-specification> ::= "var" <identifier-list> ":" <type-identifier>;
            <procedural-parameter-specification> ::= <procedure-heading>;
            <functional-parameter-specification> ::= <function-heading>;
            <conformant-array-parameter-specification> ::= <value-conformant-array-specification>
                                                         | <variable-conformant-array-specification>;
            <value-conformant-array-specification> ::= <identifier-list> ":" <conformant-array-schema>;
            <variable-conformant-array-specification> ::= "var" <identifier-list> ":" <conformant-array-schema>;
            <conformant-array-schema> ::= <packed-conformant-array-schema> | <unpacked-conformant-array-schema>;
            <packed-conformant-array-schema> ::= "packed" "array" "[" <index-type-specification> "]"
                                                 "of" <type-identifier>;
            <unpacked-conformant-array-schema> ::= "array" "[" <index-type-specification> { ";" <index-type-specification> } "]"
                                                   "of" ( <type-identifier> | <conformant-array-schema> );
            <index-type-specification> ::= identifier ".." identifier ":" <ordinal-type-identifier>;
            <bound-identifier> ::= identifier;

            // Expressions

            pub <expression> ::= <simple-expression> [ <relational-operator> <simple-expression> ];
            <simple-expression> ::= [ <sign> ] <term> { <adding-operator> <term> };
            <term> ::= <factor> { <multiplying-operator> <factor> };
            <factor> ::= <variable-access> | <unsigned-constant> | <function-designator> | <set-constructor>
                       | "(" <expression> ")" | "not" <factor> | <bound-identifier>;
            <unsigned-constant> ::= <unsigned-number> | character_string | <constant-identifier> | "nil";
            <set-constructor> ::= "[" [ <member-designator> { "," <member-designator> } ] "]";
            <member-designator> ::= <expression> [ ".." <expression> ];
            <multiplying-operator> ::= "*" | "/" | "div" | "mod" | "and";
            <adding-operator> ::= "+" | "-" | "or";
            <relational-operator> ::= "=" | "<>" | "<" | ">" | "<=" | ">=" | "in";
            <boolean-expression> ::= <expression>;
            <function-designator> ::= <function-identifier> [ <actual-parameter-list> ];
            <actual-parameter-list> ::= "(" <actual-parameter> { "," <actual-parameter> } ")";
            <actual-parameter> ::= <expression> | <variable-access> | <procedure-identifier> | <function-identifier>;

            // Statements

            pub <statement> ::= [ <label> ":" ] ( <simple-statement> | <structured-statement> );
            <simple-statement> ::= <empty-statement> | <assignment-statement> | <procedure-statement> | <goto-statement>;
            <empty-statement> ::= ;
            <assignment-statement> ::= ( <variable-access> | <function-identifier> ) ":=" <expression>;
            <procedure-statement> ::= <procedure-identifier> ( [ <actual-parameter-list> ]
                                                             | <read-parameter-list> | <readln-parameter-list>
                                                             | <write-parameter-list> | <writeln-parameter-list> );
            <goto-statement> ::= "goto" <label>;
            <structured-statement> ::= <compound-statement> | <conditional-statement> | <repetitive-statement> | <with-statement>;
            <statement-sequence> ::= <statement> { ";" <statement> };
            <compound-statement> ::= "begin" <statement-sequence> "end";
            <conditional-statement> ::= <if-statement> | <case-statement>;
            <if-statement> ::= "if" <boolean-expression> "then" <statement> [ <else-part> ];
            <else-part> ::= "else" <statement>;
            <case-statement> ::= "case" <case-index> "of" <case-list-element> { ";" <case-list-element> } [ ";" ] "end";
            <case-list-element> ::= <case-constant-list> ":" <statement>;
            <case-index> ::= <expression>;
            <repetitive-statement> ::= <repeat-statement> | <while-statement> | <for-statement>;
            <repeat-statement> ::= "repeat" <statement-sequence> "until" <boolean-expression>;
            <while-statement> ::= "while" <boolean-expression> "do" <statement>;
            <for-statement> ::= "for" <control-variable> ":=" <initial-value> ( "to" | "downto" ) <final-value>
                                "do" <statement>;
            <control-variable> ::= <entire-variable>;
            <initial-value> ::= <expression>;
            <final-value> ::= <expression>;
            <with-statement> ::= "with" <record-variable-list> "do" <statement>;
            <record-variable-list> ::= <record-variable> { "," <record-variable> };

            // Input and output

            <read-parameter-list> ::= "(" [ <file-variable> "," ] <variable-access> { "," <variable-access> } ")";
            <readln-parameter-list> ::= [ "(" ( <file-variable> | <variable-access> ) { "," <variable-access> } ")" ];
            <write-parameter-list> ::= "(" [ <file-variable> "," ] <write-parameter> { "," <write-parameter> } ")";
            <write-parameter> ::= <expression> [ ":" <expression> [ ":" <expression> ] ];
            <writeln-parameter-list> ::= [ "(" ( <file-variable> | <write-parameter> ) { "," <write-parameter> } ")" ];
        }
    };
}

pub(crate) use pascal_grammar;
