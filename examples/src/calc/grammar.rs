use foresee::grammar;

use super::{Machine, Operator, evaluate};

grammar! {
    /// Statements that read, compute and write numbers.
    pub grammar Calc<'a>(machine: &mut Machine<'a>);

    token id = r"\p{XID_Start}\p{XID_Continue}*";
    token number = r"[0-9]+(\.[0-9]*)?|\.[0-9]+";

    pub program ::= stmt_list $;

    stmt_list ::= stmt stmt_list | ε;

    stmt ::= name:id ":=" value:expr => { machine.assign(name, value) }
           | "read" name:id          =>? { machine.read(name) }
           | "write" value:expr      =>? { machine.write(value) };

    expr -> f64 ::= first:term rest:term_tail =>? { evaluate(first, &rest) };

    /// A tail ends before the one around it, so it gathers its operations last first.
    term_tail -> Vec<(Operator, f64)>
        ::= op:add_op value:term mut rest:term_tail => { rest.push((op, value)); rest }
          | ε                                       => { Vec::new() };

    term -> f64 ::= first:factor rest:factor_tail =>? { evaluate(first, &rest) };

    factor_tail -> Vec<(Operator, f64)>
        ::= op:mult_op value:factor mut rest:factor_tail => { rest.push((op, value)); rest }
          | ε                                            => { Vec::new() };

    factor -> f64 ::= "(" expr ")"
                    | name:id     =>? { machine.get(name) }
                    | text:number =>? { text.parse() };

    add_op -> Operator  ::= "+" => { Operator::Add }      | "-" => { Operator::Subtract };
    mult_op -> Operator ::= "*" => { Operator::Multiply } | "/" => { Operator::Divide };
}
