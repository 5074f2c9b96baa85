//! Protocol Buffers, version 3. None of its keywords is reserved, so the grammar is contextual.

foresee::grammar! {
    #![contextual]
    pub grammar Proto;

    skip r"//[^\n]*";
    skip r"(?s)/\*.*?\*/";
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token INTEGER = r"[0-9]+|0[xX][0-9a-fA-F]+";
    token FLOAT = r"[0-9]+\.[0-9]*([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+";
    token STRING = r#""([^"\\\n]|\\.)*"|'([^'\\\n]|\\.)*'"#;

    pub file ::= ("syntax" "=" STRING ";")? definition*;
    definition ::= "import" ("weak" | "public")? STRING ";" | "package" path ";"
                 | option | message | enumeration | service | extension | ";";
    path ::= separated1(NAME, ".");
    type_name ::= "."? path;

    option ::= "option" setting ";";
    setting ::= separated1(NAME | "(" type_name ")", ".") "=" constant;
    settings ::= "[" separated1(setting, ",") "]";
    constant ::= path | ("-" | "+")? (INTEGER | FLOAT) | STRING+ | "true" | "false" | record;
    record ::= "{" (NAME (":" value | record) ("," | ";")?)* "}";
    value ::= constant | "[" separated(constant, ",") "]";

    message ::= "message" NAME "{" member* "}";
    member ::= ("repeated" | "optional")? field | map_field | one_of | reserved
             | option | message | enumeration | extension | ";";
    field ::= field_type numbered;
    numbered ::= NAME "=" INTEGER settings? ";";
    field_type ::= scalar | "double" | "float" | "bytes" | type_name;
    scalar ::= "int32" | "int64" | "uint32" | "uint64" | "sint32" | "sint64" | "fixed32" | "fixed64"
             | "sfixed32" | "sfixed64" | "bool" | "string";
    map_field ::= "map" "<" scalar "," field_type ">" numbered;
    one_of ::= "oneof" NAME "{" (option | field)* "}";
    reserved ::= "reserved" (separated1(range, ",") | separated1(STRING, ",")) ";";
    range ::= INTEGER ("to" (INTEGER | "max"))?;
    extension ::= "extend" type_name "{" (("repeated" | "optional")? field)* "}";

    enumeration ::= "enum" NAME "{" (option | reserved | NAME "=" "-"? INTEGER settings? ";" | ";")* "}";
    service ::= "service" NAME "{" (option | method | ";")* "}";
    method ::= "rpc" NAME argument "returns" argument ("{" (option | ";")* "}" | ";");
    argument ::= "(" "stream"? type_name ")";
}
