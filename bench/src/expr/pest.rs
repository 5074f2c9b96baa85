//! pest, and the walk that evaluates its pairs with its own Pratt parser.

use pest::Parser;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::eval;

#[derive(pest_derive::Parser)]
#[grammar = "expr/expr.pest"]
struct Language;

pub fn parser() -> impl Fn(&str) -> Option<i64> {
    let left = |rule| Op::infix(rule, Assoc::Left);
    let pratt = PrattParser::new()
        .op(left(Rule::equal) | left(Rule::less))
        .op(left(Rule::or) | left(Rule::xor))
        .op(left(Rule::plus) | left(Rule::minus))
        .op(left(Rule::times) | left(Rule::and))
        .op(Op::prefix(Rule::negate) | Op::prefix(Rule::not));
    move |text| Some(value(Language::parse(Rule::program, text).ok()?.next()?, &pratt))
}

fn value(pair: Pair<Rule>, pratt: &PrattParser<Rule>) -> i64 {
    let value = |pair| value(pair, pratt);
    match pair.as_rule() {
        Rule::number => eval::number(pair.as_str()),
        Rule::name => eval::variable(pair.as_str()),
        Rule::expr => {
            pratt.map_primary(value).map_prefix(prefix).map_infix(infix).parse(pair.into_inner())
        }
        Rule::block => pair.into_inner().map(value).fold(0, eval::sequence),
        Rule::assign => {
            let [name, expr] = children(pair);
            eval::assign(name.as_str(), value(expr))
        }
        Rule::branch => {
            let [condition, then, otherwise] = children(pair).map(value);
            eval::branch(condition, then, otherwise)
        }
        rule => unreachable!("{rule:?} has no value"),
    }
}

fn prefix(operator: Pair<Rule>, a: i64) -> i64 {
    if operator.as_rule() == Rule::negate { a.wrapping_neg() } else { !a }
}

fn infix(a: i64, operator: Pair<Rule>, b: i64) -> i64 {
    match operator.as_rule() {
        Rule::equal => (a == b).into(),
        Rule::less => (a < b).into(),
        Rule::or => a | b,
        Rule::xor => a ^ b,
        Rule::plus => a.wrapping_add(b),
        Rule::minus => a.wrapping_sub(b),
        Rule::times => a.wrapping_mul(b),
        Rule::and => a & b,
        rule => unreachable!("{rule:?} is not an infix operator"),
    }
}

fn children<const N: usize>(pair: Pair<Rule>) -> [Pair<Rule>; N] {
    let mut children = pair.into_inner();
    std::array::from_fn(|_| children.next().expect("the grammar fixes the number of children"))
}
