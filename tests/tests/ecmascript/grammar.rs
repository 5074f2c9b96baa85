//! ECMAScript 2020 scripts, in the shape of the specification's grammar.
//!
//! The specification's parameters are parameters here too. Each is the keyword that it allows, or `OFF`.
//! Arrow functions are written with their real parameters, since a search needs no cover grammar.
//!
//! A condition tests one token, so the specification's restrictions of two are missing: an expression
//! statement may start with `let [` or `async function` here.

foresee::grammar! {
    #![contextual]
    #![left_recursive]
    #![left_factor]
    #![lookahead(*)]
    #![allow(ambiguous)]
    pub grammar EcmaScript;

    skip r"\A#![^\r\n]*";
    skip r"\x{feff}|//[^\r\n\x{2028}\x{2029}]*|(?s)/\*.*?\*/";

    fragment ESCAPE = r"\\u([0-9a-fA-F]{4}|\{[0-9a-fA-F]+\})";
    fragment EXPONENT = r"[eE][+-]?[0-9]+";
    fragment QUOTED = r"\\([^xu]|\r\n|x[0-9a-fA-F]{2})|(?&ESCAPE)";
    fragment TEXT = r"([^`\\$]|\\(?s:.)|\$+([^`\\${]|\\(?s:.)))*";

    token NAME = r"([\p{ID_Start}$_]|(?&ESCAPE))([\p{ID_Continue}$\x{200c}\x{200d}]|(?&ESCAPE))*";
    token NUMBER = r"(([0-9]+(\.[0-9]*)?|\.[0-9]+)(?&EXPONENT)?|(0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+|[0-9]+)n?)(?![0-9a-zA-Z_$\\])";
    token STRING = r#""([^"\\\r\n]|(?&QUOTED))*"|'([^'\\\r\n]|(?&QUOTED))*'"#;
    token REGEX = r"/([^*/\\\[\r\n]|\\.|\[([^\]\\\r\n]|\\.)*\])([^/\\\[\r\n]|\\.|\[([^\]\\\r\n]|\\.)*\])*/[a-zA-Z0-9_$]*";
    token TEMPLATE = r"`(?&TEXT)\$*`";
    token TEMPLATE_HEAD = r"`(?&TEXT)\$+\{";
    token TEMPLATE_MIDDLE = r"\}(?&TEXT)\$+\{";
    token TEMPLATE_TAIL = r"\}(?&TEXT)\$*`";
    // A noncharacter, which no script holds.
    token OFF = "\u{10ffff}";
    // Where an operand may start, these must not be read as two tokens.
    token PLUS = r"\+(?![+=])";
    token MINUS = r"-(?![-=])";

    reserved "break", "case", "catch", "class", "const", "continue", "debugger", "default", "delete", "do",
        "else", "enum", "export", "extends", "false", "finally", "for", "function", "if", "import", "in",
        "instanceof", "new", "null", "return", "super", "switch", "this", "throw", "true", "try", "typeof",
        "var", "void", "while", "with" from NAME;
    soft "async", "await", "get", "let", "of", "set", "static", "yield" as NAME;

    pub script ::= statement_list_item(OFF, OFF, OFF)*;

    // Automatic semicolon insertion.
    end ::= ";" | !";" &(line_break | "}" | $);

    identifier(Yield, Await) ::= !(Yield | Await) NAME;
    identifier_name ::= NAME | "break" | "case" | "catch" | "class" | "const" | "continue" | "debugger"
        | "default" | "delete" | "do" | "else" | "enum" | "export" | "extends" | "false" | "finally" | "for"
        | "function" | "if" | "import" | "in" | "instanceof" | "new" | "null" | "return" | "super" | "switch"
        | "this" | "throw" | "true" | "try" | "typeof" | "var" | "void" | "while" | "with";

    // Expressions.
    primary_expression(Yield, Await)
        ::= "this" | identifier(Yield, Await) | "null" | "true" | "false" | NUMBER | STRING | REGEX
          | array_literal(Yield, Await) | object_literal(Yield, Await) | function_expression
          | "class" identifier(Yield, Await)? class_tail(Yield, Await)
          | template_literal(Yield, Await) | "(" expression("in", Yield, Await) ")";
    array_literal(Yield, Await) ::= "[" separated1(argument(Yield, Await)?, ",") "]";
    object_literal(Yield, Await) ::= "{" trailing(property_definition(Yield, Await), ",") "}";
    property_definition(Yield, Await)
        ::= identifier(Yield, Await) initializer("in", Yield, Await)?
          | property_name(Yield, Await) ":" assignment_expression("in", Yield, Await)
          | method_definition(Yield, Await)
          | "..." assignment_expression("in", Yield, Await);
    property_name(Yield, Await)
        ::= identifier_name | STRING | NUMBER | "[" assignment_expression("in", Yield, Await) "]";
    initializer(In, Yield, Await) ::= "=" assignment_expression(In, Yield, Await);
    template_literal(Yield, Await)
        ::= TEMPLATE
          | TEMPLATE_HEAD separated1(expression("in", Yield, Await), TEMPLATE_MIDDLE) TEMPLATE_TAIL;

    member_expression(Yield, Await)
        ::= primary_expression(Yield, Await)
          | member_expression(Yield, Await) member(Yield, Await)
          | "super" ("[" expression("in", Yield, Await) "]" | "." identifier_name)
          | "new" "." "target"
          | "new" member_expression(Yield, Await) arguments(Yield, Await);
    member(Yield, Await)
        ::= "[" expression("in", Yield, Await) "]" | "." identifier_name | template_literal(Yield, Await);
    new_expression(Yield, Await) ::= member_expression(Yield, Await) | "new" new_expression(Yield, Await);
    call_expression(Yield, Await)
        ::= (member_expression(Yield, Await) | "super") arguments(Yield, Await)
          | "import" "(" assignment_expression("in", Yield, Await) ")"
          | call_expression(Yield, Await) (arguments(Yield, Await) | member(Yield, Await));
    arguments(Yield, Await) ::= "(" trailing(argument(Yield, Await), ",") ")";
    argument(Yield, Await) ::= "..."? assignment_expression("in", Yield, Await);
    optional_expression(Yield, Await)
        ::= (member_expression(Yield, Await) | call_expression(Yield, Await)) optional_chain(Yield, Await)+;
    optional_chain(Yield, Await)
        ::= "?." (arguments(Yield, Await) | "[" expression("in", Yield, Await) "]" | identifier_name)
          | optional_chain(Yield, Await) (arguments(Yield, Await) | member(Yield, Await));
    // No semicolon is inserted before a token with which an expression goes on.
    left_hand_side_expression(Yield, Await)
        ::= (new_expression(Yield, Await) | call_expression(Yield, Await) | optional_expression(Yield, Await))
            !("(" | "[" | TEMPLATE | TEMPLATE_HEAD);

    update_expression(Yield, Await)
        ::= left_hand_side_expression(Yield, Await) (!line_break ("++" | "--"))?
          | ("++" | "--") unary_expression(Yield, Await);
    unary_expression(Yield, Await)
        ::= update_expression(Yield, Await)
          | ("delete" | "void" | "typeof" | PLUS | MINUS | "~" | "!" | Await) unary_expression(Yield, Await);
    exponentiation_expression(Yield, Await)
        ::= unary_expression(Yield, Await)
          | update_expression(Yield, Await) "**" exponentiation_expression(Yield, Await);
    multiplicative_expression(Yield, Await)
        ::= exponentiation_expression(Yield, Await)
          | multiplicative_expression(Yield, Await) ("*" | "/" | "%") exponentiation_expression(Yield, Await);
    additive_expression(Yield, Await)
        ::= multiplicative_expression(Yield, Await)
          | additive_expression(Yield, Await) (PLUS | MINUS) multiplicative_expression(Yield, Await);
    shift_expression(Yield, Await)
        ::= additive_expression(Yield, Await)
          | shift_expression(Yield, Await) ("<<" | ">>" | ">>>") additive_expression(Yield, Await);
    relational_expression(In, Yield, Await)
        ::= shift_expression(Yield, Await)
          | relational_expression(In, Yield, Await) ("<" | ">" | "<=" | ">=" | "instanceof" | In)
            shift_expression(Yield, Await);
    equality_expression(In, Yield, Await)
        ::= relational_expression(In, Yield, Await)
          | equality_expression(In, Yield, Await) ("==" | "!=" | "===" | "!==")
            relational_expression(In, Yield, Await);
    bitwise_and_expression(In, Yield, Await)
        ::= equality_expression(In, Yield, Await)
          | bitwise_and_expression(In, Yield, Await) "&" equality_expression(In, Yield, Await);
    bitwise_xor_expression(In, Yield, Await)
        ::= bitwise_and_expression(In, Yield, Await)
          | bitwise_xor_expression(In, Yield, Await) "^" bitwise_and_expression(In, Yield, Await);
    bitwise_or_expression(In, Yield, Await)
        ::= bitwise_xor_expression(In, Yield, Await)
          | bitwise_or_expression(In, Yield, Await) "|" bitwise_xor_expression(In, Yield, Await);
    logical_and_expression(In, Yield, Await)
        ::= bitwise_or_expression(In, Yield, Await)
          | logical_and_expression(In, Yield, Await) "&&" bitwise_or_expression(In, Yield, Await);
    logical_or_expression(In, Yield, Await)
        ::= logical_and_expression(In, Yield, Await)
          | logical_or_expression(In, Yield, Await) "||" logical_and_expression(In, Yield, Await);
    coalesce_expression(In, Yield, Await)
        ::= bitwise_or_expression(In, Yield, Await) ("??" bitwise_or_expression(In, Yield, Await))+;
    short_circuit_expression(In, Yield, Await)
        ::= (logical_or_expression(In, Yield, Await) | coalesce_expression(In, Yield, Await))
            !(PLUS | MINUS | REGEX);
    conditional_expression(In, Yield, Await)
        ::= short_circuit_expression(In, Yield, Await)
            ("?" assignment_expression("in", Yield, Await) ":" assignment_expression(In, Yield, Await))?;
    assignment_expression(In, Yield, Await)
        ::= conditional_expression(In, Yield, Await)
          | Yield (!line_break "*"? assignment_expression(In, Yield, Await))?
          | arrow_parameters(Yield, Await) !line_break "=>" concise_body(In, OFF)
          | "async" !line_break arrow_parameters(Yield, "await") !line_break "=>" concise_body(In, "await")
          | left_hand_side_expression(Yield, Await) assignment_operator assignment_expression(In, Yield, Await);
    assignment_operator
        ::= "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|=" | "**=";
    expression(In, Yield, Await) ::= separated1(assignment_expression(In, Yield, Await), ",");

    // Statements.
    statement_list_item(Yield, Await, Return) ::= declaration(Yield, Await) | statement(Yield, Await, Return);
    declaration(Yield, Await)
        ::= function_declaration(Yield, Await)
          | "class" identifier(Yield, Await) class_tail(Yield, Await)
          | ("let" | "const") bindings("in", Yield, Await) end;
    statement(Yield, Await, Return)
        ::= block(Yield, Await, Return)
          | "var" bindings("in", Yield, Await) end
          | ";"
          | expression_statement(Yield, Await)
          | "if" "(" expression("in", Yield, Await) ")" statement(Yield, Await, Return)
            ("else" statement(Yield, Await, Return))?
          | iteration_statement(Yield, Await, Return)
          | "switch" "(" expression("in", Yield, Await) ")" case_block(Yield, Await, Return)
          | ("continue" | "break") (!line_break identifier(Yield, Await))? end
          | Return (!line_break expression("in", Yield, Await))? end
          | "with" "(" expression("in", Yield, Await) ")" statement(Yield, Await, Return)
          | identifier(Yield, Await) ":" (statement(Yield, Await, Return) | function_declaration(Yield, Await))
          | "throw" !line_break expression("in", Yield, Await) end
          | "try" block(Yield, Await, Return)
            (catch(Yield, Await, Return) finally(Yield, Await, Return)? | finally(Yield, Await, Return))
          | "debugger" end;
    block(Yield, Await, Return) ::= "{" statement_list_item(Yield, Await, Return)* "}";
    expression_statement(Yield, Await) ::= !("{" | "function" | "class") expression("in", Yield, Await) end;
    iteration_statement(Yield, Await, Return)
        ::= "do" statement(Yield, Await, Return) "while" "(" expression("in", Yield, Await) ")" (";" | !";")
          | "while" "(" expression("in", Yield, Await) ")" statement(Yield, Await, Return)
          | "for" "(" (("var" | "let" | "const") bindings(OFF, Yield, Await) | expression(OFF, Yield, Await))? ";"
            expression("in", Yield, Await)? ";" expression("in", Yield, Await)? ")" statement(Yield, Await, Return)
          | "for" "(" for_target(Yield, Await) "in" expression("in", Yield, Await) ")"
            statement(Yield, Await, Return)
          | "for" Await? "(" for_target(Yield, Await) "of" assignment_expression("in", Yield, Await) ")"
            statement(Yield, Await, Return);
    for_target(Yield, Await)
        ::= ("var" | "let" | "const") binding(Yield, Await) | left_hand_side_expression(Yield, Await);
    case_block(Yield, Await, Return)
        ::= "{" case_clause(Yield, Await, Return)*
            ("default" ":" statement_list_item(Yield, Await, Return)* case_clause(Yield, Await, Return)*)? "}";
    case_clause(Yield, Await, Return)
        ::= "case" expression("in", Yield, Await) ":" statement_list_item(Yield, Await, Return)*;
    catch(Yield, Await, Return) ::= "catch" ("(" binding(Yield, Await) ")")? block(Yield, Await, Return);
    finally(Yield, Await, Return) ::= "finally" block(Yield, Await, Return);

    bindings(In, Yield, Await)
        ::= separated1(
                identifier(Yield, Await) initializer(In, Yield, Await)?
              | binding_pattern(Yield, Await) initializer(In, Yield, Await), ",");
    binding(Yield, Await) ::= identifier(Yield, Await) | binding_pattern(Yield, Await);
    binding_pattern(Yield, Await)
        ::= "{" (binding_property(Yield, Await) ",")*
            (binding_property(Yield, Await) | "..." identifier(Yield, Await))? "}"
          | "[" (binding_element(Yield, Await)? ",")*
            (binding_element(Yield, Await) | "..." binding(Yield, Await))? "]";
    binding_property(Yield, Await)
        ::= identifier(Yield, Await) initializer("in", Yield, Await)?
          | property_name(Yield, Await) ":" binding_element(Yield, Await);
    binding_element(Yield, Await) ::= binding(Yield, Await) initializer("in", Yield, Await)?;

    // Functions and classes.
    function_declaration(Yield, Await)
        ::= "function" identifier(Yield, Await) function(OFF, OFF)
          | "function" "*" identifier(Yield, Await) function("yield", OFF)
          | "async" !line_break "function" identifier(Yield, Await) function(OFF, "await")
          | "async" !line_break "function" "*" identifier(Yield, Await) function("yield", "await");
    function_expression
        ::= "function" NAME? function(OFF, OFF)
          | "function" "*" identifier("yield", OFF)? function("yield", OFF)
          | "async" !line_break "function" identifier(OFF, "await")? function(OFF, "await")
          | "async" !line_break "function" "*" identifier("yield", "await")? function("yield", "await");
    function(Yield, Await) ::= formal_parameters(Yield, Await) block(Yield, Await, "return");
    formal_parameters(Yield, Await)
        ::= "(" (binding_element(Yield, Await) ",")*
            (binding_element(Yield, Await) | "..." binding(Yield, Await))? ")";
    arrow_parameters(Yield, Await) ::= identifier(Yield, Await) | formal_parameters(Yield, Await);
    concise_body(In, Await) ::= !"{" assignment_expression(In, OFF, Await) | block(OFF, Await, "return");
    method_definition(Yield, Await)
        ::= property_name(Yield, Await) function(OFF, OFF)
          | "*" property_name(Yield, Await) function("yield", OFF)
          | "async" !line_break property_name(Yield, Await) function(OFF, "await")
          | "async" !line_break "*" property_name(Yield, Await) function("yield", "await")
          | "get" property_name(Yield, Await) "(" ")" block(OFF, OFF, "return")
          | "set" property_name(Yield, Await) "(" binding_element(OFF, OFF) ")" block(OFF, OFF, "return");
    class_tail(Yield, Await)
        ::= ("extends" left_hand_side_expression(Yield, Await))?
            "{" ("static"? method_definition(Yield, Await) | ";")* "}";
}
