use foresee::grammar;

/// A backslash at the end of a line needs another line after it.
fn continued(_: &str, rest: &str) -> Option<usize> {
    (!rest.is_empty()).then_some(0)
}

grammar! {
    #![keep_whitespace]
    #![left_recursive]
    #![lookahead(*)]
    #![typed(ast)]

    /// Python 3.11. The rules follow chapters 2 and 6 to 8 of its language reference, and keep
    /// their names. Where those chapters allow more or less than CPython, they follow CPython.
    pub grammar Python;

    layout NEWLINE, INDENT, DEDENT;
    skip r"[ \t\f]+";
    skip r"#[^\r\n]*";
    skip r"\\(\r\n?|\n)" => continued;

    #[label("a name")]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";
    soft "match", "case" as NAME;

    fragment digitpart = r"[0-9](_?[0-9])*";
    fragment pointfloat = r"(?&digitpart)?\.(?&digitpart)|(?&digitpart)\.";
    fragment exponent = r"[eE][+-]?(?&digitpart)";

    #[label("a number")]
    token integer = r"(?x)
        [1-9](_?[0-9])* | 0(_?0)* | 0[bB](_?[01])+ | 0[oO](_?[0-7])+ | 0[xX](_?[[:xdigit:]])+";
    #[label("a number")]
    token floatnumber = r"(?&pointfloat)(?&exponent)?|(?&digitpart)(?&exponent)";
    #[label("an imaginary number")]
    token imagnumber = r"((?&pointfloat)|(?&digitpart))(?&exponent)?[jJ]";

    fragment stringprefix = r"[rRuUfF]|[fF][rR]|[rR][fF]";
    fragment stringescapeseq = r"\\(\r\n|(?s:.))";
    fragment bytesprefix = r"[bB][rR]?|[rR][bB]";
    fragment bytesescapeseq = r"\\(\r\n|[[:ascii:]])";

    /// Three quotes always open a long string, so no quote follows an empty one.
    #[label("a string")]
    token stringliteral = r#"(?x)
          (?&stringprefix)? ( '   ( [^'\\\r\n] | (?&stringescapeseq) )+ '
                            | "   ( [^"\\\r\n] | (?&stringescapeseq) )+ "
                            | ''' ( '{0,2} ([^'\\] | (?&stringescapeseq)) )* '''
                            | """ ( "{0,2} ([^"\\] | (?&stringescapeseq)) )* """ )
        | (?&stringprefix)? '' (?!['])
        | (?&stringprefix)? "" (?!["])"#;

    #[label("a bytes literal")]
    token bytesliteral = r#"(?x)
          (?&bytesprefix) ( '   ( [[:ascii:]--['\\\r\n]] | (?&bytesescapeseq) )+ '
                          | "   ( [[:ascii:]--["\\\r\n]] | (?&bytesescapeseq) )+ "
                          | ''' ( '{0,2} ([[:ascii:]--['\\]] | (?&bytesescapeseq)) )* '''
                          | """ ( "{0,2} ([[:ascii:]--["\\]] | (?&bytesescapeseq)) )* """ )
        | (?&bytesprefix) '' (?!['])
        | (?&bytesprefix) "" (?!["])"#;

    pub file_input ::= statement*;

    /// `_` is a token of its own because a pattern cannot capture it.
    #[label("a name")]
    identifier ::= NAME | "_";

    // Atoms

    #[part_of(expression)]
    atom ::= identifier | literal | enclosure;
    #[part_of(expression)]
    literal ::= strings | integer | floatnumber | imagnumber | "None" | "True" | "False" | "...";
    strings ::= stringliteral+ | bytesliteral+;
    #[part_of(expression)]
    enclosure ::= parenth_form | list_display | dict_display | set_display
                | generator_expression | yield_atom;

    parenth_form ::= "(" [assignment_expression ["," [starred_list]]
                         | "*" or_expr "," [starred_list]] ")";
    list_display ::= "[" [starred_list | comprehension] "]";
    set_display ::= "{" (starred_list | comprehension) "}";
    dict_display ::= "{" [dict_item_list | dict_comprehension] "}";
    dict_item_list ::= trailing1(dict_item, ",");
    dict_item ::= expression ":" expression | "**" or_expr;
    dict_comprehension ::= expression ":" expression comp_for;
    generator_expression ::= "(" assignment_expression comp_for ")";
    yield_atom ::= "(" yield_expression ")";
    yield_expression ::= "yield" [starred_expression | "from" expression];

    comprehension ::= assignment_expression comp_for;
    comp_for ::= ["async"] "for" target_list "in" or_test [comp_iter];
    comp_iter ::= comp_for | comp_if;
    comp_if ::= "if" or_test [comp_iter];

    // Primaries

    #[part_of(expression)]
    primary ::= atom | attributeref | subscription | call;
    attributeref ::= value:primary "." name:identifier;

    /// Also the reference's `slicing`, which reads the same unless it has a `proper_slice`.
    subscription ::= value:primary "[" slice_list "]";
    slice_list ::= trailing1(slice_item, ",");
    slice_item ::= expression [proper_slice] | proper_slice
                 | identifier ":=" expression | "*" expression;
    proper_slice ::= ":" [expression] [":" [expression]];

    /// With `argument_list | comprehension`, every call would search its first argument.
    call ::= callee:primary "(" [ assignment_expression (comp_for | more_arguments)
                                | "*" expression more_arguments
                                | starred_and_keywords
                                | keywords_arguments ] ")";
    argument_list ::= positional_item more_arguments | starred_and_keywords | keywords_arguments;
    more_arguments ::= ["," [argument_list]];
    positional_item ::= assignment_expression | "*" expression;
    starred_and_keywords
        ::= keyword_item ("," (keyword_item | "*" expression))* ["," [keywords_arguments]];
    keywords_arguments ::= "**" expression ["," trailing(keyword_item | "**" expression, ",")];
    keyword_item ::= identifier "=" expression;

    // Operators, from the tightest to the loosest

    #[part_of(expression)]
    await_expr ::= "await" operand:primary;
    #[part_of(expression)]
    power ::= base:(await_expr | primary) ["**" exponent:u_expr];
    #[part_of(expression)] #[label("an expression")]
    u_expr ::= power | #[node(Unary)] op:("-" | "+" | "~") operand:u_expr;
    #[part_of(expression)]
    m_expr ::= u_expr | #[node(Binary)] left:m_expr op:("*" | "@" | "//" | "/" | "%") right:u_expr;
    #[part_of(expression)]
    a_expr ::= m_expr | #[node(Binary)] left:a_expr op:("+" | "-") right:m_expr;
    #[part_of(expression)]
    shift_expr ::= a_expr | #[node(Binary)] left:shift_expr op:("<<" | ">>") right:a_expr;
    #[part_of(expression)]
    and_expr ::= shift_expr | #[node(Binary)] left:and_expr op:"&" right:shift_expr;
    #[part_of(expression)]
    xor_expr ::= and_expr | #[node(Binary)] left:xor_expr op:"^" right:and_expr;
    #[part_of(expression)]
    or_expr ::= xor_expr | #[node(Binary)] left:or_expr op:"|" right:xor_expr;
    #[part_of(expression)]
    comparison ::= operands:or_expr (ops:comp_operator operands:or_expr)*;
    comp_operator ::= "<" | ">" | "==" | ">=" | "<=" | "!=" | "is" ["not"] | ["not"] "in";
    #[part_of(expression)] #[label("an expression")]
    not_test ::= comparison | #[node(Unary)] op:"not" operand:not_test;
    #[part_of(expression)]
    and_test ::= not_test | #[node(Binary)] left:and_test op:"and" right:not_test;
    #[part_of(expression)]
    or_test ::= and_test | #[node(Binary)] left:or_test op:"or" right:and_test;
    #[part_of(expression)]
    conditional_expression ::= then:or_test ["if" condition:or_test "else" otherwise:expression];
    lambda_expr ::= "lambda" [parameter_list(identifier, identifier)] ":" body:expression;
    #[label("an expression")]
    expression ::= conditional_expression | lambda_expr;
    #[part_of(expression)] #[label("an expression")]
    assignment_expression ::= [target:identifier ":="] value:expression;

    starred_expression ::= trailing1(expression | "*" or_expr, ",");
    starred_list ::= trailing1(starred_item, ",");
    starred_item ::= assignment_expression | "*" or_expr;

    // Simple statements

    /// A target reads like an expression, so it takes a search to tell the first four apart.
    simple_stmt ::= expression_stmt | assignment_stmt | augmented_assignment_stmt
                  | annotated_assignment_stmt | assert_stmt | pass_stmt | del_stmt | return_stmt
                  | yield_stmt | raise_stmt | break_stmt | continue_stmt | import_stmt
                  | global_stmt | nonlocal_stmt;

    expression_stmt ::= starred_expression;

    assignment_stmt ::= (target_list "=")+ (starred_expression | yield_expression);
    target_list ::= trailing1(["*"] target, ",");
    target ::= identifier | attributeref | subscription
             | "(" [target ["," [target_list]] | "*" target "," [target_list]] ")"
             | "[" [target_list] "]";

    augmented_assignment_stmt ::= augtarget augop (starred_expression | yield_expression);
    augtarget ::= identifier | attributeref | subscription | "(" augtarget ")";
    augop ::= "+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**="
            | ">>=" | "<<=" | "&=" | "^=" | "|=";

    annotated_assignment_stmt
        ::= augtarget ":" expression ["=" (starred_expression | yield_expression)];

    del_stmt ::= "del" trailing1(del_target, ",");
    del_target ::= identifier | attributeref | subscription
                 | "(" trailing(del_target, ",") ")" | "[" trailing(del_target, ",") "]";

    assert_stmt ::= "assert" expression ["," expression];
    pass_stmt ::= "pass";
    return_stmt ::= "return" [starred_expression];
    yield_stmt ::= yield_expression;
    raise_stmt ::= "raise" [expression ["from" expression]];
    break_stmt ::= "break";
    continue_stmt ::= "continue";
    global_stmt ::= "global" separated1(identifier, ",");
    nonlocal_stmt ::= "nonlocal" separated1(identifier, ",");

    import_stmt ::= "import" separated1(module ["as" identifier], ",")
                  | "from" relative_module "import"
                    ( separated1(identifier ["as" identifier], ",")
                    | "(" trailing1(identifier ["as" identifier], ",") ")"
                    | "*" );
    module ::= separated1(identifier, ".");
    relative_module ::= module | ("." | "...")+ [module];

    // Compound statements

    #[label("a statement")]
    statement ::= stmt_list NEWLINE | compound_stmt;
    stmt_list ::= trailing1(simple_stmt, ";");
    suite ::= stmt_list NEWLINE | NEWLINE INDENT statement+ DEDENT;
    compound_stmt ::= if_stmt | while_stmt | for_stmt | try_stmt | with_stmt | match_stmt
                    | funcdef | classdef | async_with_stmt | async_for_stmt | async_funcdef;

    if_stmt ::= "if" assignment_expression ":" suite
                ("elif" assignment_expression ":" suite)*
                ["else" ":" suite];
    while_stmt ::= "while" assignment_expression ":" suite ["else" ":" suite];
    for_stmt ::= "for" target_list "in" starred_expression ":" suite ["else" ":" suite];

    /// The reference's three forms in one, so that no search runs through the first suite.
    try_stmt ::= "try" ":" suite
                 ( ( ("except" [expression ["as" identifier]] ":" suite)+
                   | ("except" "*" expression ["as" identifier] ":" suite)+ )
                   ["else" ":" suite]
                   ["finally" ":" suite]
                 | "finally" ":" suite );

    /// `with (a, b):` could be two items or one tuple. Python takes the items, so they come first.
    #[allow(ambiguous)]
    with_stmt ::= "with" ("(" with_stmt_contents [","] ")" | with_stmt_contents) ":" suite;
    with_stmt_contents ::= with_item ("," with_item)*;
    with_item ::= expression ["as" ["*"] target];

    async_with_stmt ::= "async" with_stmt;
    async_for_stmt ::= "async" for_stmt;

    // Definitions

    funcdef ::= [decorators] "def" name:identifier signature ":" body:suite;
    async_funcdef ::= [decorators] "async" "def" name:identifier signature ":" body:suite;
    signature ::= "(" [parameter_list(parameter, star_parameter)] ")" ["->" returns:expression];
    classdef ::= [decorators] "class" name:identifier [inheritance] ":" body:suite;
    inheritance ::= "(" [argument_list] ")";
    decorators ::= decorator+;
    decorator ::= "@" assignment_expression NEWLINE;

    parameter ::= name:identifier [":" annotation:expression];
    star_parameter ::= name:identifier [":" annotation:(expression | "*" or_expr)];

    /// `P` is a parameter and `S` the one after `*`; a lambda's have no annotations. After the
    /// first default, every parameter up to the `*` needs one.
    parameter_list(P, S)
        ::= P ["," [parameter_list(P, S) | slash:"/" ["," [parameter_list_no_posonly(P, S)]]]
              | "=" default:expression ("," P "=" default:expression)*
                ["," [slash:"/" defaults(P, S) | parameter_list_starargs(P, S)]]]
          | parameter_list_starargs(P, S);
    parameter_list_no_posonly(P, S)
        ::= P ["," [parameter_list_no_posonly(P, S)]] | P "=" default:expression defaults(P, S)
          | parameter_list_starargs(P, S);
    defaults(P, S) ::= ("," P "=" default:expression)* ["," [parameter_list_starargs(P, S)]];
    parameter_list_starargs(P, S)
        ::= star:"*" (S | "," defparameter(P)) ("," defparameter(P))* ["," ["**" keywords:P [","]]]
          | "**" keywords:P [","];
    defparameter(P) ::= P ["=" default:expression];

    // Patterns

    match_stmt ::= "match" subject_expr ":" NEWLINE INDENT case_block+ DEDENT;
    subject_expr ::= starred_item "," [starred_list] | assignment_expression;
    case_block ::= "case" patterns [guard] ":" suite;
    guard ::= "if" assignment_expression;

    patterns ::= open_sequence_pattern | pattern;
    #[label("a pattern")]
    pattern ::= as_pattern | or_pattern;
    as_pattern ::= or_pattern "as" capture_pattern;
    or_pattern ::= separated1(closed_pattern, "|");
    #[label("a pattern")]
    closed_pattern ::= literal_pattern | capture_pattern | wildcard_pattern | value_pattern
                     | group_pattern | sequence_pattern | mapping_pattern | class_pattern;

    literal_pattern ::= signed_number [("+" | "-") imagnumber] | ["-"] imagnumber
                      | strings | "None" | "True" | "False";
    signed_number ::= ["-"] (integer | floatnumber);
    capture_pattern ::= NAME;
    wildcard_pattern ::= "_";
    value_pattern ::= attr;
    attr ::= name_or_attr "." identifier;
    name_or_attr ::= attr | NAME;
    group_pattern ::= "(" pattern ")";

    sequence_pattern ::= "[" [maybe_sequence_pattern] "]" | "(" [open_sequence_pattern] ")";
    open_sequence_pattern ::= maybe_star_pattern "," [maybe_sequence_pattern];
    maybe_sequence_pattern ::= trailing1(maybe_star_pattern, ",");
    maybe_star_pattern ::= star_pattern | pattern;
    star_pattern ::= "*" (capture_pattern | wildcard_pattern);

    mapping_pattern ::= "{" [items_pattern [","]] "}";
    items_pattern ::= separated1(key_value_pattern, ",") ["," double_star_pattern]
                    | double_star_pattern;
    key_value_pattern ::= (literal_pattern | identifier ("." identifier)+) ":" pattern;
    double_star_pattern ::= "**" capture_pattern;

    class_pattern ::= name_or_attr "(" [pattern_arguments [","]] ")";
    pattern_arguments ::= positional_patterns ["," keyword_patterns] | keyword_patterns;
    positional_patterns ::= separated1(pattern, ",");
    keyword_patterns ::= separated1(keyword_pattern, ",");
    keyword_pattern ::= identifier "=" pattern;
}
