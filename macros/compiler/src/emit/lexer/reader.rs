//! The readers as functions, which the parser inlines.

use proc_macro2::TokenStream;
use quote::quote;

use super::{SKIPPED, UNREAD, branch, byte_string, pattern};
use crate::emit::data;
use crate::lexer::alphabet::Bytes;
use crate::readers::flow::{Outcome, ROOT};
use crate::readers::{BranchId, Reader, ReaderId, Readers, each_byte};
use crate::token_set::{END, INVALID, TokenId};
use crate::util::index::IdVec;
use crate::util::lean::Lean;
use crate::util::sort::Sort;

/// From this many tokens of one byte on, a reader looks them up: the processor cannot guess which
/// of many operators comes next.
const MANY_OPERATORS: usize = 5;
/// A language with this many is taken to have spaces that cannot be guessed either.
const MANY_IN_ALL: usize = 8;
/// With more copies than this, readers call one function for a run of blanks, and unless they are shared,
/// give up after a skip. Each loop costs the optimiser time in proportion to the function that holds it.
const FEW_COPIES: usize = 80;
/// Branches are inlined, the smallest first, until they add this many nodes to the parser.
const MAX_INLINED: usize = 300;

/// The name of a reader's function.
pub(in crate::emit) fn name(reader: ReaderId) -> String {
    format!("__Read::reader{}", reader.0)
}

/// The functions of all readers.
pub(super) fn functions(
    readers: &Readers<'_>,
    any: Option<ReaderId>,
    is_for_speed: bool,
) -> TokenStream {
    let (all, branches) = (&readers.readers.values, &readers.branches.values);
    let attribute = |is_copied: bool| match (is_for_speed, is_copied) {
        (true, true) => "#[inline(always)]",
        (true, false) => "#[inline(never)]",
        (false, _) => "",
    };
    let mut uses: IdVec<BranchId, usize> = IdVec::filled(0, branches.len());
    let mut operators: Bytes = 0;
    let is_small = readers.copies.len() <= FEW_COPIES;
    for &id in &readers.copies {
        for &(branch, bytes) in &all[id].branches {
            match single(readers, branch) {
                Some(_) => operators |= bytes,
                None => uses[branch] += 1,
            }
        }
    }
    let mut order: Vec<BranchId> = branches.ids().filter(|&id| uses[id] > 0).into_vec();
    order.order_by(|&id| branches[id].len() * uses[id]);
    let (mut text, mut inlined) = (String::new(), 0);
    for id in order {
        let scans = branches[id].iter().filter(|node| node.looping != 0).count();
        inlined += (branches[id].iter().filter(|node| node.moves.len() > 1).count() + 3 * scans)
            * uses[id];
        let is_tiny = scans == 0 && branches[id].len() < 12;
        text += &format!(
            "{} fn branch{}(__text:&str,__start:usize)->(u16,usize){{let __bytes=__text.as_bytes();let mut __at=__start+1;{}}}",
            attribute(inlined <= MAX_INLINED || is_tiny && !readers.are_shared),
            id.0,
            branch::code(readers.lexer, &branches[id], is_for_speed),
        );
    }
    let is_spaced = operators.count_ones() as usize >= MANY_IN_ALL;
    let mut runs: Vec<Bytes> = Vec::new();
    for (id, reader) in all.entries() {
        if reader.blanks != 0 && !runs.contains(&reader.blanks) {
            runs.push(reader.blanks);
            text += &format!(
                "{} fn blanks{:x}(__bytes:&[u8],mut __at:usize)->usize{{{}__at}}",
                attribute(is_small),
                reader.blanks,
                branch::run(reader.blanks, false, is_for_speed),
            );
        }
        let again = match is_small || readers.are_shared || any == Some(id) {
            true => "__at=__end;".to_string(),
            false => format!("return({UNREAD},__end,__end);"),
        };
        text += &format!(
            "{} fn reader{}(__text:&str,mut __at:usize)->Reading{{let __bytes=__text.as_bytes();loop{{{}{again}}}}}",
            attribute(true),
            id.0,
            body(readers, reader, is_spaced),
        );
    }
    let find = match readers.lexer.keywords.words[..] {
        [] => "__own",
        _ => "__KEYWORDS.find(__bytes,__start,__end,__own)",
    };
    text += &format!(
        "{} fn keyword(__bytes:&[u8],__start:usize,__end:usize,__own:u16)->u16{{{find}}}",
        attribute(!readers.are_shared)
    );
    let functions = data::expression(&format!("impl __Read{{{text}}}"));
    quote! {
        struct __Read;
        const _: () = #functions;
    }
}

/// The token of a branch that reads nothing after its first byte.
fn single(readers: &Readers<'_>, branch: BranchId) -> Option<TokenId> {
    let root = &readers.branches.values[branch][ROOT];
    match root.fixed_outcome() {
        Some(Outcome::Token(token)) if root.moves.is_empty() && root.looping == 0 => Some(token),
        _ => None,
    }
}

/// Blanks, and then a token. Control falls out of this code after a skip.
fn body(readers: &Readers<'_>, reader: &Reader, is_spaced: bool) -> String {
    let mut code = blanks(reader.blanks, is_spaced);
    let (mut table, mut listed): ([u8; 256], Bytes) = ([0; 256], 0);
    for &(branch, bytes) in &reader.branches {
        let token = single(readers, branch).filter(|token| !reader.hosts.contains(token));
        let token = token.and_then(|token| u8::try_from(token.0).ok());
        if let (Some(token), 0) = (token, bytes & reader.anchored) {
            for byte in each_byte(bytes) {
                table[byte] = token;
            }
            listed |= bytes;
        }
    }
    if (listed.count_ones() as usize) < MANY_OPERATORS {
        listed = 0;
    } else {
        // Whether an operator comes at all is no easier to guess.
        let taken = reader
            .branches
            .iter()
            .fold(reader.unsure | reader.anchored, |taken, branch| taken | branch.1);
        for byte in each_byte(!taken) {
            table[byte] = INVALID.0 as u8;
        }
        code += &format!(
            "let __token={}[__byte as usize];if __token!=0{{return(__token as u16,__at,__at+1);}}",
            byte_string(table)
        );
    }
    code += "let(__token,__end)=match __byte{";
    if reader.anchored != 0 {
        // The input starts at 0, or after a byte-order mark.
        code += &format!("{} if __at<=3=>({UNREAD},__at),", pattern(reader.anchored));
    }
    for &(branch, bytes) in reader.branches.iter().filter(|branch| branch.1 & listed == 0) {
        let call = format!("Self::branch{}(__text,__at)", branch.0);
        let read = match single(readers, branch) {
            Some(token) => format!("({},__at+1)", token.0),
            None => keywords(readers, reader, branch, call),
        };
        code += &format!("{}=>{read},", pattern(bytes));
    }
    let end = if reader.is_unsure_at_end { UNREAD.into() } else { END.0 };
    let unsure = if reader.unsure == 0 { String::new() } else { pattern(reader.unsure) + "|" };
    code + &format!(
        "255=>({end},__at),{unsure}128..=254=>({UNREAD},__at),_=>({},__at)}};\
         if __token!={SKIPPED}{{return(__token,__at,__end);}}",
        INVALID.0
    )
}

/// Statements that move `__at` over the blanks, and set `__byte` to the byte after them.
fn blanks(blanks: Bytes, is_spaced: bool) -> String {
    let read = "__byte=byte_at(__bytes,__at);";
    if blanks == 0 {
        return format!("let {read}");
    }
    let (run, class) =
        (format!("__at=Self::blanks{blanks:x}(__bytes,__at);{read}"), pattern(blanks));
    match (blanks >> b' ' & 1 != 0, is_spaced) {
        (true, true) => format!(
            "let mut __byte;(__at,__byte)=after_space(__bytes,__at);if __byte<={}{{if let {class}=__byte{{{run}}}}}",
            blanks.ilog2()
        ),
        // Most gaps are one space, and the next token need not wait for a scan to say so.
        (true, false) => format!(
            "let mut {read}if __byte<={}{{if __byte==32{{__at+=1;{read}}}if let {class}=__byte{{{run}}}}}",
            blanks.ilog2()
        ),
        (false, _) => format!("let mut {read}if let {class}=__byte{{{run}}}"),
    }
}

/// `call`, and then the lookup of a keyword if its token can spell one.
fn keywords(readers: &Readers<'_>, reader: &Reader, branch: BranchId, call: String) -> String {
    let gives = |&host: &TokenId| {
        let is_host = |outcome: Outcome| outcome == Outcome::Token(host);
        let mut nodes = readers.branches.values[branch].iter();
        nodes.any(|node| {
            is_host(node.default)
                || node.exits.iter().any(|exit| is_host(exit.0))
                || node.non_ascii.is_some_and(is_host)
        })
    };
    let arms = reader.hosts.iter().copied().filter(gives).map(|TokenId(host)| {
        let mut found = format!("Self::keyword(__bytes,__at,__end,{host})");
        if let Some(crate::readers::Keywords { certain, uncertain }) = &reader.keywords {
            let (certain, uncertain) = (data::pattern(certain), data::pattern(uncertain));
            let other = if reader.keyword_only_hosts.contains(&TokenId(host)) { UNREAD.into() } else { host };
            found = format!(
                "match {found}{{__word@({certain})if!may_be_word(__bytes,__end)=>__word,{certain}|{uncertain}=>{UNREAD},_=>{other}}}"
            );
        }
        format!("({host},__end)=>({found},__end),")
    });
    match arms.collect::<String>() {
        arms if arms.is_empty() => call,
        arms => format!("match {call}{{{arms}__other=>__other}}"),
    }
}
