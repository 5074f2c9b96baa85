use foresee::grammar;

use super::ast::{Attributed, BinOp, Block, Call, Exp, Field, FuncBody, FuncName, Stat, UnOp, Var};
use super::lexical::{comment, long_bracket, long_string, short_string};

grammar! {
    #![keep_whitespace]
    #![left_recursive]

    /// Lua 5.4. The rules have the names that they have in section 9 of its reference manual.
    pub grammar Lua;

    skip r"[ \t\r\n\v\f]+";
    skip "--" => comment;
    #[priority(1)]
    skip r"\A#[^\n]*\n?";

    #[label("a name")]
    token Name = r"[A-Za-z_][A-Za-z0-9_]*";

    #[label("a number")]
    #[priority(1)]
    token Numeral = r"(?x)
          (      [0-9]+ \.?       [0-9]* | \.       [0-9]+ ) ([eE] [+-]? [0-9]+)?
        | 0[xX] ([[:xdigit:]]+ \.? [[:xdigit:]]* | \. [[:xdigit:]]+) ([pP] [+-]? [0-9]+)?";

    /// Lua reads `3x` and `1..2` as one bad numeral, not as two tokens.
    #[label("a malformed number")]
    #[allow(unused)]
    token BadNumeral = r"(?x)
        (\.? [0-9] ([[:xdigit:].] | [eE][+-])* | 0[xX] ([[:xdigit:].] | [pP][+-])*) [A-Za-z_]?";

    #[label("a string")]
    token ShortString = r#"(?x)
          " ( [^"\\\r\n] | \\ ( [abfnrtv\\"'0-9] | \r\n? | \n\r? | z [\x20\t-\r]*
                              | x [[:xdigit:]]{2} | u \{ [[:xdigit:]]+ \} ) )* "
        | ' ( [^'\\\r\n] | \\ ( [abfnrtv\\"'0-9] | \r\n? | \n\r? | z [\x20\t-\r]*
                              | x [[:xdigit:]]{2} | u \{ [[:xdigit:]]+ \} ) )* '"#;

    #[label("a string")]
    token LongString = r"\[=*\[" => long_bracket;

    pub chunk -> Block<'input> ::= block;

    block -> Block<'input> ::= mut stats:stat* last:retstat? => { stats.extend(last); stats };

    /// Only a call is a statement, and only a variable is assignable: factoring finds out which
    /// of the two it is reading.
    #[label("a statement")]
    #[recover(Stat::Error)]
    #[left_factor]
    stat -> Stat<'input>
        ::= ";"                                     => { Stat::Empty }
          | targets:varlist "=" values:explist      => { Stat::Assign(targets, values) }
          | call:functioncall                       => { Stat::Call(call) }
          | "::" name:Name "::"                     => { Stat::Label(name) }
          | "break"                                 => { Stat::Break }
          | "goto" name:Name                        => { Stat::Goto(name) }
          | "do" body:block "end"                   => { Stat::Do(body) }
          | "while" test:exp "do" body:block "end"  => { Stat::While(test, body) }
          | "repeat" body:block "until" test:exp    => { Stat::Repeat(body, test) }
          | "if" test:exp "then" body:block mut arms:{"elseif" exp "then" block}
            otherwise:["else" block] "end"
                => { arms.insert(0, (test, body)); Stat::If(arms, otherwise) }
          | "for" name:Name "=" from:exp "," to:exp step:["," exp] "do" body:block "end"
                => { Stat::For(name, Box::new((from, to, step)), body) }
          | "for" names:namelist "in" values:explist "do" body:block "end"
                => { Stat::ForIn(names, values, body) }
          | "function" name:funcname body:funcbody  => { Stat::Function(name, body) }
          | "local" "function" name:Name body:funcbody
                => { Stat::LocalFunction(name, body) }
          | "local" names:attnamelist values:["=" explist]
                => { Stat::Local(names, values.unwrap_or_default()) };

    attnamelist -> Vec<Attributed<'input>> ::= separated1(Name attrib, ",");

    attrib -> Option<&'input str> ::= ["<" Name ">"];

    #[label("a statement")]
    retstat -> Stat<'input>
        ::= "return" values:[explist] [";"] => { Stat::Return(values.unwrap_or_default()) };

    funcname -> FuncName<'input>
        ::= path:separated1(Name, ".") method:[":" Name] => { FuncName { path, method } };

    varlist -> Vec<Var<'input>> ::= separated1(var, ",");

    var -> Var<'input>
        ::= name:Name                        => { Var::Name(name) }
          | table:prefixexp "[" key:exp "]"  => { Var::Index(table.into(), key.into()) }
          | table:prefixexp "." name:Name    => { Var::Field(table.into(), name) };

    namelist -> Vec<&'input str> ::= separated1(Name, ",");

    explist -> Vec<Exp<'input>> ::= separated1(exp, ",");

    #[label("an expression")]
    #[recover(Exp::Error)]
    exp -> Exp<'input>
        ::= "nil"                     => { Exp::Nil }
          | "false"                   => { Exp::Bool(false) }
          | "true"                    => { Exp::Bool(true) }
          | text:Numeral              => { Exp::Numeral(text) }
          | literalstring
          | "..."                     => { Exp::Varargs }
          | "function" body:funcbody  => { Exp::Function(Box::new(body)) }
          | prefixexp
          | tableconstructor
          | #[left(1)]    a:exp "or" b:exp        => { Exp::binary(a, BinOp::Or, b) }
          | #[left(2)]    a:exp "and" b:exp       => { Exp::binary(a, BinOp::And, b) }
          | #[left(3)]    a:exp op:compare b:exp  => { Exp::binary(a, op, b) }
          | #[left(4)]    a:exp "|" b:exp         => { Exp::binary(a, BinOp::BitOr, b) }
          | #[left(5)]    a:exp "~" b:exp         => { Exp::binary(a, BinOp::BitXor, b) }
          | #[left(6)]    a:exp "&" b:exp         => { Exp::binary(a, BinOp::BitAnd, b) }
          | #[left(7)]    a:exp op:shift b:exp    => { Exp::binary(a, op, b) }
          | #[right(8)]   a:exp ".." b:exp        => { Exp::binary(a, BinOp::Concat, b) }
          | #[left(9)]    a:exp op:addop b:exp    => { Exp::binary(a, op, b) }
          | #[left(10)]   a:exp op:mulop b:exp    => { Exp::binary(a, op, b) }
          | #[prefix(11)] op:unop a:exp           => { Exp::Unary(op, a.into()) }
          | #[right(12)]  a:exp "^" b:exp         => { Exp::binary(a, BinOp::Power, b) };

    /// A `(` could also start the next statement. Lua always takes it as a call.
    #[greedy]
    prefixexp -> Exp<'input>
        ::= var:var            => { Exp::Var(var) }
          | call:functioncall  => { Exp::Call(call) }
          | "(" inner:exp ")"  => { Exp::Parenthesized(inner.into()) };

    functioncall -> Call<'input>
        ::= callee:prefixexp args:args
                => { Call { callee: callee.into(), method: None, args } }
          | callee:prefixexp ":" name:Name args:args
                => { Call { callee: callee.into(), method: Some(name), args } };

    #[label("arguments")]
    args -> Vec<Exp<'input>>
        ::= "(" values:[explist] ")"                   => { values.unwrap_or_default() }
          | only:(tableconstructor | literalstring)  => { vec![only] };

    funcbody -> FuncBody<'input>
        ::= "(" parameters:[parlist] ")" body:block "end" => {
                let (parameters, is_variadic) = parameters.unwrap_or_default();
                FuncBody { parameters, is_variadic, body }
            };

    #[left_factor]
    parlist -> (Vec<&'input str>, bool)
        ::= names:namelist dots:["," "..."]  => { (names, dots.is_some()) }
          | "..."                            => { (Vec::new(), true) };

    tableconstructor -> Exp<'input>
        ::= "{" fields:trailing(field, "," | ";") "}" => { Exp::Table(fields) };

    #[lookahead(2)]
    field -> Field<'input>
        ::= "[" key:exp "]" "=" value:exp  => { Field::Indexed(key, value) }
          | name:Name "=" value:exp        => { Field::Named(name, value) }
          | value:exp                      => { Field::Positional(value) };

    literalstring -> Exp<'input>
        ::= text:ShortString  =>? { short_string(text).map(Exp::String) }
          | text:LongString   => { Exp::String(long_string(text)) };

    compare -> BinOp
        ::= "<" => { BinOp::Less }     | "<=" => { BinOp::LessEqual }
          | ">" => { BinOp::Greater }  | ">=" => { BinOp::GreaterEqual }
          | "==" => { BinOp::Equal }   | "~=" => { BinOp::NotEqual };

    shift -> BinOp ::= "<<" => { BinOp::ShiftLeft } | ">>" => { BinOp::ShiftRight };

    addop -> BinOp ::= "+" => { BinOp::Add } | "-" => { BinOp::Subtract };

    mulop -> BinOp
        ::= "*" => { BinOp::Multiply }      | "/" => { BinOp::Divide }
          | "//" => { BinOp::FloorDivide }  | "%" => { BinOp::Modulo };

    unop -> UnOp
        ::= "-" => { UnOp::Negate }  | "not" => { UnOp::Not }
          | "#" => { UnOp::Length }  | "~" => { UnOp::BitNot };
}
