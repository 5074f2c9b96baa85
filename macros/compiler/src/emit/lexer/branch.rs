//! What a reader does after one first byte, as nested loops and blocks in which the automaton's state is
//! the place in the code. A back edge with no loop around it, or too deep a nesting, gives `__UNREAD`.

use super::{byte_literal, byte_string, pattern, ranges};
use crate::emit::data;
use crate::lexer::Lexer;
use crate::lexer::alphabet::Bytes;
use crate::readers::flow::{Node, NodeId, Nodes, Outcome, ROOT};
use crate::syntax::print::joined;

const MAX_NESTING: usize = 40;
/// A loop over a class of up to this many ranges is scanned many bytes at a time.
const MAX_RANGES: usize = 4;

struct Writer<'a> {
    lexer: &'a Lexer,
    nodes: &'a Nodes,
    is_for_speed: bool,
    /// The loops that are open around the code being written.
    open: Vec<NodeId>,
}

/// Statements that return a token and its end, from `__at` just after the byte at `__start`.
pub(super) fn code(lexer: &Lexer, nodes: &Nodes, is_for_speed: bool) -> String {
    Writer { lexer, nodes, is_for_speed, open: Vec::new() }.node(ROOT, 0)
}

/// A statement that moves `__at` over a run of `bytes`, and of all bytes outside ASCII if `is_wide`.
pub(super) fn run(bytes: Bytes, is_wide: bool, is_for_speed: bool) -> String {
    if !is_for_speed {
        let mut ranges = ranges(bytes);
        if is_wide {
            ranges.push((0x80, 0xfe));
        }
        let class = data::ranges(ranges, byte_literal);
        return format!("while let {class} = byte_at(__bytes, __at) {{ __at += 1; }}");
    }
    let (skip, listed) = if is_wide { ("skip_until", !bytes) } else { ("skip_while", bytes) };
    let ranges = ranges(listed);
    if ranges.len() > MAX_RANGES {
        let stays = |byte: u32| if byte < 128 { bytes >> byte & 1 != 0 } else { is_wide };
        let class = byte_string((0..256).map(|byte| u8::from(stays(byte))));
        return format!("__at = skip_table(__bytes, __at, {class});");
    }
    let pair = |(low, high)| format!("({}, {})", byte_literal(low), byte_literal(high));
    let ranges = joined(ranges.into_iter().map(pair), ", ");
    format!("__at = {skip}(__bytes, __at, [{ranges}]);")
}

impl Writer<'_> {
    /// A node and all that it dominates. Control never falls out of this code.
    fn node(&mut self, id: NodeId, depth: usize) -> String {
        if depth > MAX_NESTING {
            return self.exit(Outcome::Unsure);
        }
        let node = &self.nodes[id];
        if node.is_loop_header {
            self.open.push(id);
        }
        let (mut code, is_wide) = (String::new(), node.non_ascii.is_none());
        if is_wide || node.looping != 0 {
            code = run(node.looping, is_wide, self.is_for_speed);
        }
        code += &self.spelling(id, depth).unwrap_or_else(|| self.dispatch(id, node, depth));
        for &merge in &node.merges {
            let (number, after) = (merge.0, self.node(merge, depth + 1));
            code = format!("'before_node{number}: {{ {code} }} {after}");
        }
        if node.is_loop_header {
            self.open.pop();
            code = format!("'node{number}: loop {{ {code} }}", number = id.0);
        }
        code
    }

    /// One comparison for a chain of nodes that each want one byte, and that all fail in the same way.
    /// It is no faster than a `match` for each byte, but with hundreds of literals it builds in half the time.
    fn spelling(&mut self, first: NodeId, depth: usize) -> Option<String> {
        let outcome = self.nodes[first]
            .fixed_outcome()
            .filter(|outcome| matches!(outcome, Outcome::Other | Outcome::Unsure))?;
        let (mut bytes, mut last, mut next) = (Vec::new(), first, first);
        while let [(target, byte)] = self.nodes[next].moves[..]
            && byte.is_power_of_two()
        {
            let node = &self.nodes[next];
            let is_link = node.predecessors == 1
                && !node.is_loop_header
                && node.looping == 0
                && node.merges.is_empty()
                && node.fixed_outcome() == Some(outcome);
            if (next != first && !is_link) || self.nodes[target].order <= node.order {
                break;
            }
            bytes.push(byte.trailing_zeros() as u8);
            (last, next) = (next, target);
        }
        if bytes.len() < 2 {
            return None;
        }
        let (length, text) = (bytes.len(), byte_string(bytes));
        let (jump, exit) = (self.jump(last, next, depth), self.exit(outcome));
        Some(format!(
            "if starts_with_at(__bytes, __at, {text}) {{
                __at += {length};
                {jump}
            }}
            {exit}"
        ))
    }

    /// A `match` on the next byte.
    fn dispatch(&mut self, id: NodeId, node: &Node, depth: usize) -> String {
        let mut arms = String::new();
        for &(target, bytes) in &node.moves {
            let (bytes, jump) = (pattern(bytes), self.jump(id, target, depth));
            arms += &format!("{bytes} => {{ __at += 1; {jump} }}");
        }
        for &(outcome, bytes) in &node.exits {
            let (bytes, exit) = (pattern(bytes), self.exit(outcome));
            arms += &format!("{bytes} => {{ {exit} }}");
        }
        if let Some(outcome) = node.non_ascii.filter(|&outcome| outcome != node.default) {
            arms += &format!("0x80..=0xfe => {{ {exit} }}", exit = self.exit(outcome));
        }
        let default = self.exit(node.default);
        if arms.is_empty() {
            return default;
        }
        format!("match byte_at(__bytes, __at) {{ {arms} _ => {{ {default} }} }}")
    }

    fn jump(&mut self, from: NodeId, to: NodeId, depth: usize) -> String {
        let (node, number) = (&self.nodes[to], to.0);
        let is_forward = node.order > self.nodes[from].order;
        match is_forward {
            true if node.predecessors == 1 => self.node(to, depth + 1),
            true => format!("break 'before_node{number};"),
            false if self.open.contains(&to) => format!("continue 'node{number};"),
            false => self.exit(Outcome::Unsure),
        }
    }

    fn exit(&self, outcome: Outcome) -> String {
        let token = match outcome {
            Outcome::Token(token) => &token.0.to_string(),
            Outcome::Skip => "__SKIPPED",
            Outcome::Other => "__INVALID",
            Outcome::Unsure => "__UNREAD",
            Outcome::Scan(id) => {
                let token = self.lexer.patterns[id].token;
                let token = token.map_or("__SKIPPED".to_string(), |token| token.0.to_string());
                return format!(
                    "return scanned(__text, __start, __at, |__matched, __rest| {{
                        __scan({pattern}, __matched, __rest)
                    }})
                    .map_or((__UNREAD, __at), |__end| ({token}, __end));",
                    pattern = id.0
                );
            }
        };
        format!("return ({token}, __at);")
    }
}
