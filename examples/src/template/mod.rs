//! Text with `{{ expr }}`, `{% if %}` and `{% for %}` in it, rendered with values from JSON.
//!
//! ```
//! use foresee_examples::json::Json;
//! use foresee_examples::template::{Template, render};
//!
//! let page = r#"{% for pet in pets %}{{ pet.name or "a {pet.kind}" }}; {% endfor %}"#;
//! let data = r#"{"pets": [{"name": "Rex"}, {"kind": "cat"}]}"#;
//! let (parts, data) = (Template::page().parse(page)?, Json::value().parse(data)?);
//! assert_eq!(render(&parts, &data).unwrap(), "Rex; a cat; ");
//! # Ok::<(), foresee::Error>(())
//! ```

mod ast;
mod grammar;
mod render;

pub use ast::{Expr, Operator, Part};
pub use grammar::{Template, TemplateRule, TemplateToken};
pub use render::{Fault, render};
