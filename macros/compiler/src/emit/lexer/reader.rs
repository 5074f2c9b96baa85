//! The readers and their branches as functions of `__Lexer`, which the parser inlines.

use proc_macro2::TokenStream;
use quote::quote;

use super::{branch, byte_literal, byte_string, pattern};
use crate::emit::{Emitter, data};
use crate::format::{END, INVALID, UNREAD};
use crate::lexer::alphabet::Bytes;
use crate::readers::flow::{Node, Nodes, Outcome, ROOT};
use crate::readers::{BranchId, Reader, ReaderId, Readers, each_byte};
use crate::token_set::{TokenId, TokenSet};
use crate::util::collect::IntoVec;
use crate::util::index::IdVec;
use crate::util::sort::Sort;

/// From this many tokens of one byte on, a reader looks them up in a table, since the processor cannot
/// predict which of many operators comes next.
const MIN_LOOKED_UP: usize = 5;
/// If a language has this many tokens of one byte, the spaces around them are taken to be unpredictable too.
const MIN_FOR_BRANCHLESS_SPACE: usize = 8;
/// With more copies than this, readers call one function for a run of blanks. Unless they are shared, they
/// also leave the token after a comment or other skip to the general lexer. Each loop costs the optimiser
/// time in proportion to the function that holds it.
const MAX_COPIES_WITH_LOOPS: usize = 80;
/// Branches are inlined, the smallest first, until they add this much to the parser. Each `match` counts
/// as 1, and each loop as 3.
const MAX_INLINED: usize = 300;
/// A branch with fewer nodes and no loop is inlined even past that bound, unless readers are shared.
const TINY_BRANCH: usize = 12;
/// In place of a token: a branch has read text to skip.
const SKIPPED: u16 = 0xfffe;

impl Emitter<'_> {
    /// The path of a reader's function.
    pub(in crate::emit) fn reader_path(&self, readers: &Readers<'_>, id: ReaderId) -> String {
        format!("__Lexer::{}", self.lexer_function("reader", id.0, &readers.wanted[id]))
    }

    /// A name such as `reader3_Comma_or_Semicolon`, for a function that finds `tokens`.
    fn lexer_function(&self, kind: &str, number: usize, tokens: &TokenSet) -> String {
        let name = |token: TokenId| self.token_name(token);
        match tokens.tokens()[..] {
            [] => format!("{kind}{number}"),
            [only] => format!("{kind}{number}_{}", name(only)),
            [first, second] => format!("{kind}{number}_{}_or_{}", name(first), name(second)),
            ref all => format!("{kind}{number}_of_{}_tokens", all.len()),
        }
    }

    /// The functions of all readers. `any` is the reader of all tokens.
    pub(super) fn reader_functions(
        &self,
        readers: &Readers<'_>,
        any: Option<ReaderId>,
    ) -> TokenStream {
        let branches = &readers.branches.values;
        let mut uses: IdVec<BranchId, usize> = IdVec::filled(0, branches.len());
        let mut operators: Bytes = 0;
        for &id in &readers.copies {
            for &(branch, bytes) in &readers.readers.values[id].branches {
                match one_byte_token(&branches[branch]) {
                    Some(_) => operators |= bytes,
                    None => uses[branch] += 1,
                }
            }
        }
        let mut writer = Writer {
            emitter: self,
            readers,
            tokens: branches.iter().map(tokens_of).collect(),
            has_many_operators: operators.count_ones() as usize >= MIN_FOR_BRANCHLESS_SPACE,
            blanks: Vec::new(),
            text: String::new(),
        };
        writer.branches(&uses);
        for id in readers.readers.values.ids() {
            writer.reader(id, any == Some(id));
        }
        writer.keyword();
        let functions = writer.text;
        let items = data::expression(&format!(
            "const __END: u16 = {END};
            const __INVALID: u16 = {INVALID};
            const __SKIPPED: u16 = {SKIPPED};
            const __UNREAD: u16 = {UNREAD};
            const __NO_BYTE: u8 = 0xff;
            impl __Lexer {{ {functions} }}"
        ));
        quote! {
            struct __Lexer;
            const _: () = #items;
        }
    }
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    readers: &'a Readers<'a>,
    /// The tokens that each branch can give without a scanner.
    tokens: IdVec<BranchId, TokenSet>,
    has_many_operators: bool,
    /// The classes of blanks that have a function so far.
    blanks: Vec<Bytes>,
    /// The functions so far.
    text: String,
}

impl Writer<'_> {
    fn inline(&self, is_copied: bool) -> &'static str {
        match (self.emitter.is_for_speed, is_copied) {
            (true, true) => "#[inline(always)]",
            (true, false) => "#[inline(never)]",
            (false, _) => "",
        }
    }

    fn branch_name(&self, id: BranchId) -> String {
        self.emitter.lexer_function("branch", id.0, &self.tokens[id])
    }

    /// Adds a function for each branch that has `uses`.
    fn branches(&mut self, uses: &IdVec<BranchId, usize>) {
        let branches = &self.readers.branches.values;
        let mut order: Vec<BranchId> = branches.ids().filter(|&id| uses[id] > 0).into_vec();
        order.order_by(|&id| branches[id].len() * uses[id]);
        let mut size = 0;
        for id in order {
            let nodes = &branches[id];
            let loops = nodes.iter().filter(|node| node.looping != 0).count();
            let matches = nodes.iter().filter(|node| node.moves.len() > 1).count();
            size += (matches + 3 * loops) * uses[id];
            let is_tiny = loops == 0 && nodes.len() < TINY_BRANCH;
            let inline = self.inline(size <= MAX_INLINED || is_tiny && !self.readers.are_shared);
            let name = self.branch_name(id);
            let body = branch::code(self.readers.lexer, nodes, self.emitter.is_for_speed);
            self.text += &format!(
                "{inline}
                fn {name}(__text: &str, __start: usize) -> (u16, usize) {{
                    let __bytes = __text.as_bytes();
                    let mut __at = __start + 1;
                    {body}
                }}"
            );
        }
    }

    /// Adds the function of a reader.
    fn reader(&mut self, id: ReaderId, is_for_any_token: bool) {
        let readers = self.readers;
        let reader = &readers.readers.values[id];
        let has_few_copies = readers.copies.len() <= MAX_COPIES_WITH_LOOPS;
        let skip_blanks = self.skip_blanks(reader.blanks, has_few_copies);
        let (looked_up, look_up) = self.look_up(reader);
        let mut arms = String::new();
        if reader.anchored != 0 {
            // The input starts at 0, or after a byte-order mark.
            let bytes = pattern(reader.anchored);
            arms += &format!("{bytes} if __at <= 3 => (__UNREAD, __at),");
        }
        for &(branch, bytes) in reader.branches.iter().filter(|branch| branch.1 & looked_up == 0) {
            let (bytes, read) = (pattern(bytes), self.read(reader, branch));
            arms += &format!("{bytes} => {read},");
        }
        let at_end = if reader.is_unsure_at_end { "__UNREAD" } else { "__END" };
        let unsure = if reader.unsure == 0 { String::new() } else { pattern(reader.unsure) + " |" };
        let after_skip = match has_few_copies || readers.are_shared || is_for_any_token {
            true => "__at = __end;",
            false => "return (__UNREAD, __end, __end);",
        };
        let inline = self.inline(true);
        let name = self.emitter.lexer_function("reader", id.0, &readers.wanted[id]);
        self.text += &format!(
            "{inline}
            fn {name}(__text: &str, mut __at: usize) -> Reading {{
                let __bytes = __text.as_bytes();
                loop {{
                    {skip_blanks}
                    {look_up}
                    let (__token, __end) = match __byte {{
                        {arms}
                        __NO_BYTE => ({at_end}, __at),
                        {unsure} 0x80..=0xfe => (__UNREAD, __at),
                        _ => (__INVALID, __at)
                    }};
                    if __token != __SKIPPED {{
                        return (__token, __at, __end);
                    }}
                    {after_skip}
                }}
            }}"
        );
    }

    /// Statements that move `__at` over `blanks`, and set `__byte` to the byte after them. Also adds the
    /// function that they call, unless it is there.
    fn skip_blanks(&mut self, blanks: Bytes, is_inlined: bool) -> String {
        let read_byte = "__byte = byte_at(__bytes, __at);";
        if blanks == 0 {
            return format!("let {read_byte}");
        }
        let number =
            self.blanks.iter().position(|&known| known == blanks).unwrap_or(self.blanks.len());
        if number == self.blanks.len() {
            self.blanks.push(blanks);
            let inline = self.inline(is_inlined);
            let run = branch::run(blanks, false, self.emitter.is_for_speed);
            self.text += &format!(
                "{inline}
                fn skip_blanks{number}(__bytes: &[u8], mut __at: usize) -> usize {{
                    {run}
                    __at
                }}"
            );
        }
        let (class, highest) = (pattern(blanks), byte_literal(blanks.ilog2() as u8));
        let skip_run = format!(
            "if let {class} = __byte {{
                __at = Self::skip_blanks{number}(__bytes, __at);
                {read_byte}
            }}"
        );
        let has_space = blanks >> b' ' & 1 != 0;
        match (has_space, self.has_many_operators) {
            (true, true) => format!(
                "let mut __byte;
                (__at, __byte) = after_space(__bytes, __at);
                if __byte <= {highest} {{ {skip_run} }}"
            ),
            // Most gaps are one space, and the next token need not wait for a scan to say so.
            (true, false) => format!(
                "let mut {read_byte}
                if __byte <= {highest} {{
                    if __byte == b' ' {{ __at += 1; {read_byte} }}
                    {skip_run}
                }}"
            ),
            (false, _) => format!("let mut {read_byte} {skip_run}"),
        }
    }

    /// If a reader has many tokens of one byte: those bytes, and statements that return such a token from
    /// a table. There, 0 stands for a byte that is left to the `match`.
    fn look_up(&self, reader: &Reader) -> (Bytes, String) {
        let (mut table, mut listed): ([u8; 256], Bytes) = ([0; 256], 0);
        let mut taken = reader.unsure | reader.anchored;
        for &(branch, bytes) in &reader.branches {
            taken |= bytes;
            if let Some(token) = one_byte_token(&self.readers.branches.values[branch])
                && !reader.hosts.contains(&token)
                && bytes & reader.anchored == 0
                && let Ok(token) = u8::try_from(token.0)
            {
                for byte in each_byte(bytes) {
                    table[byte] = token;
                }
                listed |= bytes;
            }
        }
        if (listed.count_ones() as usize) < MIN_LOOKED_UP {
            return (0, String::new());
        }
        // Whether an operator comes at all is no easier to predict.
        for byte in each_byte(!taken) {
            table[byte] = INVALID as u8;
        }
        let table = byte_string(table);
        let code = format!(
            "let __token = {table}[__byte as usize];
            if __token != 0 {{
                return (__token as u16, __at, __at + 1);
            }}"
        );
        (listed, code)
    }

    /// An expression for the token of a branch and its end. A token that can spell a keyword is looked up.
    fn read(&self, reader: &Reader, branch: BranchId) -> String {
        if let Some(TokenId(token)) = one_byte_token(&self.readers.branches.values[branch]) {
            return format!("({token}, __at + 1)");
        }
        let call = format!("Self::{name}(__text, __at)", name = self.branch_name(branch));
        let mut arms = String::new();
        for &TokenId(host) in
            reader.hosts.iter().filter(|&&host| self.tokens[branch].contains(host))
        {
            let mut found = format!("Self::keyword(__bytes, __at, __end, {host})");
            if let Some(keywords) = &reader.keywords {
                let [certain, uncertain] =
                    [&keywords.certain, &keywords.uncertain].map(data::pattern);
                let is_keyword_only = reader.keyword_only_hosts.contains(&TokenId(host));
                let otherwise = if is_keyword_only { "__UNREAD" } else { &host.to_string() };
                found = format!(
                    "match {found} {{
                        __word @ ({certain}) if !may_be_word(__bytes, __end) => __word,
                        {certain} | {uncertain} => __UNREAD,
                        _ => {otherwise}
                    }}"
                );
            }
            arms += &format!("({host}, __end) => ({found}, __end),");
        }
        if arms.is_empty() { call } else { format!("match {call} {{ {arms} __other => __other }}") }
    }

    /// Adds the function that gives the keyword which some text spells, or else its `__host`.
    fn keyword(&mut self) {
        let find = match self.readers.lexer.keywords.words[..] {
            [] => "__host",
            _ => "__KEYWORDS.find(__bytes, __start, __end, __host)",
        };
        let inline = self.inline(!self.readers.are_shared);
        self.text += &format!(
            "{inline}
            fn keyword(__bytes: &[u8], __start: usize, __end: usize, __host: u16) -> u16 {{
                {find}
            }}"
        );
    }
}

/// The token of a branch that reads nothing after its first byte.
fn one_byte_token(branch: &Nodes) -> Option<TokenId> {
    let root = &branch[ROOT];
    match root.fixed_outcome() {
        Some(Outcome::Token(token)) if root.moves.is_empty() && root.looping == 0 => Some(token),
        _ => None,
    }
}

fn tokens_of(branch: &Nodes) -> TokenSet {
    let mut tokens = TokenSet::default();
    for outcome in branch.iter().flat_map(Node::outcomes) {
        if let Outcome::Token(token) = outcome {
            tokens.insert(token);
        }
    }
    tokens
}
