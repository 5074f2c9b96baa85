foresee::grammar! {
    #![typed(ast)]

    /// JSON with comments and trailing commas, as in the settings of many editors.
    pub grammar Jsonc;

    skip COMMENT = r"//[^\r\n]*|(?s)/\*.*?\*/";
    token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    pub value ::= object | array | STRING | NUMBER | "true" | "false" | "null";
    object    ::= open:"{" members:trailing(member, commas:",") close:"}";
    member    ::= key:STRING colon:":" value;
    array     ::= open:"[" items:trailing(value, commas:",") close:"]";
}
