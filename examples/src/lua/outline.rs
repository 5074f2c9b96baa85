//! Printing the abstract syntax, without recursion.

use std::fmt::{self, Display, Formatter};

use super::ast::{Call, Exp, Field, FuncBody, Stat, Var};

/// Deeper nodes are indented no further.
const DEEPEST: usize = 100;

/// A block, printed with one line for each node and children indented.
pub struct Outline<'a>(pub &'a [Stat<'a>]);

#[derive(Clone, Copy)]
enum Node<'a> {
    Block(&'a [Stat<'a>]),
    Stat(&'a Stat<'a>),
    Exp(&'a Exp<'a>),
    Values(&'a [Exp<'a>]),
    Var(&'a Var<'a>),
    Field(&'a Field<'a>),
}

type Line<'a> = (String, Vec<Node<'a>>);

impl Display for Outline<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut todo = vec![(Node::Block(self.0), 0)];
        while let Some((node, depth)) = todo.pop() {
            let (label, children) = line(node);
            writeln!(f, "{:1$}{label}", "", 2 * DEEPEST.min(depth))?;
            todo.extend(children.into_iter().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }
}

fn line(node: Node<'_>) -> Line<'_> {
    match node {
        Node::Block(stats) => ("Block".into(), stats.iter().map(Node::Stat).collect()),
        Node::Values(values) => ("Values".into(), values.iter().map(Node::Exp).collect()),
        Node::Stat(inner) => stat(inner),
        Node::Exp(inner) => exp(inner),
        Node::Var(Var::Name(name)) => (format!("Name {name}"), vec![]),
        Node::Var(Var::Index(table, key)) => {
            ("Index".into(), vec![Node::Exp(&table.0), Node::Exp(&key.0)])
        }
        Node::Var(Var::Field(table, name)) => (format!("Field {name}"), vec![Node::Exp(&table.0)]),
        Node::Field(Field::Indexed(key, value)) => {
            ("Indexed".into(), vec![Node::Exp(key), Node::Exp(value)])
        }
        Node::Field(Field::Named(name, value)) => (format!("Named {name}"), vec![Node::Exp(value)]),
        Node::Field(Field::Positional(value)) => exp(value),
    }
}

fn stat<'a>(stat: &'a Stat<'a>) -> Line<'a> {
    match stat {
        Stat::Empty | Stat::Break | Stat::Error => (format!("{stat:?}"), vec![]),
        Stat::Assign(targets, values) => {
            ("Assign".into(), targets.iter().map(Node::Var).chain([Node::Values(values)]).collect())
        }
        Stat::Call(inner) => call(inner),
        Stat::Label(name) => (format!("Label {name}"), vec![]),
        Stat::Goto(name) => (format!("Goto {name}"), vec![]),
        Stat::Do(body) => ("Do".into(), vec![Node::Block(body)]),
        Stat::While(test, body) => ("While".into(), vec![Node::Exp(test), Node::Block(body)]),
        Stat::Repeat(body, test) => ("Repeat".into(), vec![Node::Block(body), Node::Exp(test)]),
        Stat::If(arms, otherwise) => {
            let arms = arms.iter().flat_map(|(test, body)| [Node::Exp(test), Node::Block(body)]);
            ("If".into(), arms.chain(otherwise.as_deref().map(Node::Block)).collect())
        }
        Stat::For(name, range, body) => {
            let range = [&range.0, &range.1].into_iter().chain(&range.2).map(Node::Exp);
            (format!("For {name}"), range.chain([Node::Block(body)]).collect())
        }
        Stat::ForIn(names, values, body) => {
            (format!("ForIn {}", names.join(", ")), vec![Node::Values(values), Node::Block(body)])
        }
        Stat::Function(name, body) => {
            let method = name.method.map(|method| format!(":{method}")).unwrap_or_default();
            function(&format!("Function {}{method}", name.path.join(".")), body)
        }
        Stat::LocalFunction(name, body) => function(&format!("LocalFunction {name}"), body),
        Stat::Local(names, values) => {
            let names = names.iter().map(|(name, attribute)| {
                attribute.map_or(name.to_string(), |attribute| format!("{name} <{attribute}>"))
            });
            (
                format!("Local {}", names.collect::<Vec<_>>().join(", ")),
                values.iter().map(Node::Exp).collect(),
            )
        }
        Stat::Return(values) => ("Return".into(), values.iter().map(Node::Exp).collect()),
    }
}

fn exp<'a>(exp: &'a Exp<'a>) -> Line<'a> {
    match exp {
        Exp::Nil | Exp::Varargs | Exp::Error => (format!("{exp:?}"), vec![]),
        Exp::Bool(value) => (format!("Bool {value}"), vec![]),
        Exp::Numeral(text) => (format!("Numeral {text}"), vec![]),
        Exp::String(bytes) => (format!("String \"{}\"", bytes.escape_ascii()), vec![]),
        Exp::Function(body) => function("Function ", body),
        Exp::Var(var) => line(Node::Var(var)),
        Exp::Call(inner) => call(inner),
        Exp::Parenthesized(inner) => ("Parenthesized".into(), vec![Node::Exp(&inner.0)]),
        Exp::Table(fields) => ("Table".into(), fields.iter().map(Node::Field).collect()),
        Exp::Binary(left, op, right) => {
            (format!("{op:?}"), vec![Node::Exp(&left.0), Node::Exp(&right.0)])
        }
        Exp::Unary(op, inner) => (format!("{op:?}"), vec![Node::Exp(&inner.0)]),
    }
}

fn call<'a>(call: &'a Call<'a>) -> Line<'a> {
    let label = call.method.map_or("Call".into(), |method| format!("Call :{method}"));
    (label, vec![Node::Exp(&call.callee.0), Node::Values(&call.args)])
}

fn function<'a>(label: &str, body: &'a FuncBody<'a>) -> Line<'a> {
    let parameters: Vec<&str> =
        body.parameters.iter().copied().chain(body.is_variadic.then_some("...")).collect();
    (format!("{label}({})", parameters.join(", ")), vec![Node::Block(&body.body)])
}
