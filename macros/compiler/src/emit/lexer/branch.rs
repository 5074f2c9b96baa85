//! What a reader does after one first byte, as nested loops and blocks in which the state is the
//! place in the code. It gives up wherever structured code cannot follow.

use super::{SKIPPED, UNREAD, alternatives, byte_string, pattern, ranges};
use crate::lexer::Lexer;
use crate::lexer::alphabet::Bytes;
use crate::readers::flow::{Node, NodeId, Nodes, Outcome, ROOT};
use crate::token_set::INVALID;
use crate::util::lean::PushAll;

const MAX_NESTING: usize = 40;
/// A loop over a class of up to this many ranges is scanned many bytes at a time.
const MAX_RANGES: usize = 4;

struct Coder<'a> {
    lexer: &'a Lexer,
    nodes: &'a Nodes,
    is_for_speed: bool,
    /// The loops that are open around the code being written.
    open: Vec<NodeId>,
}

/// Statements that return a token and its end, from `__at` just after the byte at `__start`.
pub(super) fn code(lexer: &Lexer, nodes: &Nodes, is_for_speed: bool) -> String {
    Coder { lexer, nodes, is_for_speed, open: Vec::new() }.node(ROOT, 0)
}

/// A statement that moves `__at` over a run of `bytes`, and of all outside ASCII if `is_wide`.
pub(super) fn run(bytes: Bytes, is_wide: bool, is_for_speed: bool) -> String {
    if !is_for_speed {
        let mut ranges = ranges(bytes);
        if is_wide {
            ranges.push((128, 254));
        }
        return format!("while let {}=byte_at(__bytes,__at){{__at+=1;}}", alternatives(ranges));
    }
    let ranges = ranges(if is_wide { !bytes } else { bytes });
    if ranges.len() > MAX_RANGES {
        let class = (0..256)
            .map(|byte| u8::from(if byte < 128 { bytes >> byte & 1 != 0 } else { is_wide }));
        return format!("__at=skip_table(__bytes,__at,{});", byte_string(class));
    }
    format!("__at={}(__bytes,__at,{ranges:?});", if is_wide { "skip_out" } else { "skip_in" })
}

impl Coder<'_> {
    /// A node and all that it dominates. Control never falls out of this code.
    fn node(&mut self, id: NodeId, depth: usize) -> String {
        if depth > MAX_NESTING {
            return self.exit(Outcome::Unsure);
        }
        let node = &self.nodes[id];
        self.open.push_all(node.is_loop_header.then_some(id));
        let mut code = match node.non_ascii.is_none() {
            false if node.looping == 0 => String::new(),
            is_wide => run(node.looping, is_wide, self.is_for_speed),
        };
        code += &self.spelling(id, depth).unwrap_or_else(|| self.dispatch(id, node, depth));
        for &merge in &node.merges {
            code = format!("'to{}:{{{code}}}{}", merge.0, self.node(merge, depth + 1));
        }
        if node.is_loop_header {
            self.open.pop();
            code = format!("'again{}:loop{{{code}}}", id.0);
        }
        code
    }

    /// One comparison for a chain of nodes that each want one byte, and fail alike.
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
                && node.merges.is_empty();
            if next != first && !(is_link && node.fixed_outcome() == Some(outcome))
                || self.nodes[target].order <= node.order
            {
                break;
            }
            bytes.push(byte.trailing_zeros() as u8);
            (last, next) = (next, target);
        }
        (bytes.len() > 1).then(|| {
            let (length, jump) = (bytes.len(), self.jump(last, next, depth));
            format!(
                "if goes_on(__bytes,__at,{}){{__at+={length};{jump}}}{}",
                byte_string(bytes),
                self.exit(outcome)
            )
        })
    }

    fn dispatch(&mut self, id: NodeId, node: &Node, depth: usize) -> String {
        let mut arms = String::new();
        for &(target, bytes) in &node.moves {
            arms += &format!("{}=>{{__at+=1;{}}}", pattern(bytes), self.jump(id, target, depth));
        }
        for &(outcome, bytes) in &node.exits {
            arms += &format!("{}=>{{{}}}", pattern(bytes), self.exit(outcome));
        }
        if let Some(outcome) = node.non_ascii.filter(|&outcome| outcome != node.default) {
            arms += &format!("128..=254=>{{{}}}", self.exit(outcome));
        }
        let default = self.exit(node.default);
        if arms.is_empty() {
            default
        } else {
            format!("match byte_at(__bytes,__at){{{arms}_=>{{{default}}}}}")
        }
    }

    fn jump(&mut self, from: NodeId, to: NodeId, depth: usize) -> String {
        let node = &self.nodes[to];
        match node.order > self.nodes[from].order {
            true if node.predecessors == 1 => self.node(to, depth + 1),
            true => format!("break 'to{};", to.0),
            false if self.open.contains(&to) => format!("continue 'again{};", to.0),
            false => self.exit(Outcome::Unsure),
        }
    }

    fn exit(&self, outcome: Outcome) -> String {
        let token = match outcome {
            Outcome::Token(token) => token.0,
            Outcome::Skip => SKIPPED,
            Outcome::Other => INVALID.0,
            Outcome::Unsure => UNREAD.into(),
            Outcome::Scan(id) => {
                let token = self.lexer.patterns[id].token.map_or(SKIPPED, |token| token.0);
                let scan =
                    format!("scanned(__text,__start,__at,|__a,__b|__scan({},__a,__b))", id.0);
                return format!("return {scan}.map_or(({UNREAD},__at),|__end|({token},__end));");
            }
        };
        format!("return({token},__at);")
    }
}
