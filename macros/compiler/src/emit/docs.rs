//! The grammar's page in `cargo doc`. Generated text is HTML with all punctuation escaped, so that
//! no literal can become markup, a link or a doctest.

use proc_macro2::TokenStream;
use quote::quote;

use crate::syntax::ast::{Definition, RuleDecl, Source, Subject};
use crate::syntax::print::{joined, quoted};

/// Inline code.
pub(super) fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

pub(super) fn grammar(source: &Source) -> TokenStream {
    let own = &source.options.docs;
    let mut docs = if own.is_empty() { paragraph("A grammar.") } else { quote!(#(#[doc = #own])*) };
    let tokens = tokens(source);
    if !tokens.is_empty() {
        docs.extend([paragraph("# Tokens"), paragraph(&block(&tokens))]);
    }
    docs.extend(paragraph("# Rules"));
    #[cfg(feature = "diagrams")]
    docs.extend(paragraph(super::diagram::STYLE));
    // Each attribute costs compile time, so rules without docs of their own share one.
    let mut pending = String::new();
    for rule in &source.rules {
        pending += &format!("## {}\n\n ", code(&rule.head()));
        let own = &rule.attributes.docs;
        if !own.is_empty() {
            docs.extend([paragraph(&std::mem::take(&mut pending)), quote!(#(#[doc = #own])*)]);
        }
        pending += &format!("{}\n\n ", block(&bnf(rule)));
        #[cfg(feature = "diagrams")]
        pending.push_str(&format!("{}\n\n ", super::diagram::rule(source, rule)));
    }
    docs.extend(paragraph(&pending));
    docs
}

/// A paragraph of docs, indented by one space as `///` lines are, so that rustdoc unindents both alike.
fn paragraph(text: &str) -> TokenStream {
    let text = format!(" {}", text.trim_end());
    quote!(#[doc = ""] #[doc = #text] #[doc = ""])
}

pub(super) fn block(text: &str) -> String {
    format!("<pre class=\"language-text\">{}</pre>", code(text))
}

pub(super) fn bnf(rule: &RuleDecl) -> String {
    let head = format!("{}{}", if rule.is_public { "pub " } else { "" }, rule.head());
    let alternatives = rule.alternatives.iter().map(|alternative| match alternative.precedence {
        Some(precedence) => {
            format!("#[{}({})] {alternative}", precedence.fixity.name(), precedence.level)
        }
        None => alternative.to_string(),
    });
    let separator = format!("\n{}| ", " ".repeat(head.chars().count() + 3));
    format!("{head} ::= {};", joined(alternatives, &separator))
}

fn tokens(source: &Source) -> String {
    let lines = source.tokens.iter().filter_map(|token| {
        let Some(Definition::Text { text, is_regex, scanner, .. }) = &token.definition else {
            return None;
        };
        let pattern = if *is_regex { format!("/{text}/") } else { quoted(text) };
        let more = if scanner.is_some() { " …" } else { "" };
        Some(match &token.subject {
            Subject::Named(name) => format!("token {} = {pattern}{more};", name.shown),
            Subject::Skip(Some(name)) => format!("skip {} = {pattern}{more};", name.shown),
            _ => format!("skip {pattern}{more};"),
        })
    });
    let fragments = (source.fragments.iter())
        .map(|fragment| format!("fragment {} = /{}/;", fragment.name.shown, fragment.regex));
    let layout = source.tokens.iter().filter_map(|token| match &token.subject {
        Subject::Named(name) if token.layout_role().is_some() => Some(&name.shown),
        _ => None,
    });
    let layout = Some(joined(layout, ", ")).filter(|names| !names.is_empty());
    let reserved = source.reserved.iter().map(|reserved| {
        let words = joined(reserved.words.iter().map(|word| quoted(&word.0)), ", ");
        format!("reserved {words} from {};", reserved.name.shown)
    });
    let joiners = source.joiners.as_ref().map_or(String::new(), |joiners| {
        format!(" joined by {}", joined(joiners.iter().map(|joiner| quoted(&joiner.0)), ", "))
    });
    let layout = layout.map(|names| format!("layout {names}{joiners};"));
    joined(fragments.chain(lines).chain(layout).chain(reserved), "\n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if c.is_ascii_punctuation() || c == '\n' {
            escaped += &format!("&#{};", u32::from(c));
        } else if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            escaped += &escape(&c.escape_unicode().to_string());
        } else {
            escaped.push(c);
        }
    }
    escaped
}
