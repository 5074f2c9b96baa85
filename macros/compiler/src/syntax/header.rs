//! Reading `grammar Name<'a, T: Bound>(context: Type) where …;`.

use proc_macro2::{Delimiter, Group, TokenStream};

use super::ast::Header;
use super::attributes::Raw;
use super::cursor::{Cursor, Parsed, flatten_with_fragments};
use super::{Parser, macro_fragments, rust};
use crate::diagnostic::Diagnostic;

impl Parser<'_> {
    pub(super) fn header(
        &mut self,
        cursor: &mut Cursor<'_>,
        raw: Vec<Raw>,
        visibility: TokenStream,
    ) -> Parsed<()> {
        if std::mem::replace(&mut self.has_header, true) {
            let error =
                Diagnostic::error(cursor.previous_span(), "this grammar already has a header");
            return Err(error.help("give each grammar a `grammar!` of its own"));
        }
        self.add_options(raw);
        let unnamed = cursor.expected("the grammar's name");
        let name = rust::identifier(cursor.ident().filter(|name| name != "_").ok_or(unnamed)?)?;
        let header = self.source.header.insert(Header {
            visibility,
            name,
            lifetimes: Vec::new(),
            type_parameters: Vec::new(),
            bounds: Vec::new(),
            context: None,
        });
        if cursor.eat("<") {
            parameters(cursor, header)?;
        }
        if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            context(group, header)?;
        }
        if cursor.eat_word("where") {
            while !cursor.is_done() && !cursor.sees(";") {
                header.bounds.push(predicate(*cursor, cursor));
                if !cursor.eat(",") {
                    break;
                }
            }
        }
        Ok(())
    }
}

fn parameters(cursor: &mut Cursor<'_>, header: &mut Header) -> Parsed<()> {
    while !cursor.eat(">") {
        let start = *cursor;
        let is_lifetime = cursor.eat("'");
        let unnamed = cursor.expected("a lifetime or a type parameter");
        let name = cursor.ident().filter(|name| name != "_").ok_or(unnamed)?;
        if name == "const" {
            let error = Diagnostic::error(name.span(), "a grammar cannot have a const parameter");
            return Err(error.help("put the value into the context"));
        }
        if cursor.sees(":") {
            header.bounds.push(predicate(start, cursor));
        }
        if !is_lifetime {
            header.type_parameters.push(rust::identifier(name)?);
        } else if name != "input" {
            // `'input` is always there.
            header.lifetimes.push(name);
        }
        if !cursor.eat(",") && !cursor.sees(">") {
            return Err(cursor.expected("`,` or `>`"));
        }
    }
    Ok(())
}

/// Reads to the end of the predicate (`T: Bound`) that begins at `start`, and returns all of it.
fn predicate(start: Cursor<'_>, cursor: &mut Cursor<'_>) -> TokenStream {
    cursor.until_outside_angles(|cursor| [",", ">", "="].iter().any(|end| cursor.sees(end)));
    macro_fragments::ty(cursor.rust_since(start))
}

fn context(group: &Group, header: &mut Header) -> Parsed<()> {
    let (tokens, fragments) = flatten_with_fragments(group.stream());
    let mut inside = Cursor::new(&tokens, group.span()).with_fragments(&fragments);
    inside.eat_word("mut");
    let form = || {
        Diagnostic::error(group.span(), "write the context as `(name: Type)`")
            .help("for several values, use a struct or a tuple")
    };
    let (Some(name), true) = (inside.ident(), inside.eat(":")) else { return Err(form()) };
    let start = inside;
    let tokens = inside.until(|mut cursor| cursor.eat(",") && cursor.is_done());
    if let Some(span) = rust::find_impl(tokens) {
        // The context is kept with `dyn` for `impl`, so that the calls of the parser add no errors.
        let as_dyn = rust::impl_as_dyn(tokens);
        let start = Cursor::new(&as_dyn, span);
        let mut end = start;
        end.rest();
        header.context = rust::identifier(name).ok().zip(rust::context(start, end).ok());
        let error = Diagnostic::error(span, "the context's type cannot hold `impl Trait`");
        let help =
            format!("give it a name, as in `grammar {}<T: Trait>(context: &mut T);`", header.name);
        return Err(error.help(help).help("or use a trait object, as in `&mut dyn Trait`"));
    }
    header.context =
        Some((rust::identifier(name)?, rust::context(start, inside).map_err(|_| form())?));
    Ok(())
}
