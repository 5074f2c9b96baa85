//! The `search` section: where searches nest or repeat, ten times the input should still cost ten
//! times as much.

mod grammars;

use foresee::{Error, ErrorKind};
use foresee_examples::python::Python;

use crate::Result;
use crate::harness::growth::{self, Growth};
use crate::options::Options;
use grammars::{Arrows, Forests, Ifs, Lists};

const DEPTH: usize = 1000;

struct Shape {
    name: &'static str,
    /// A text of about this many bytes.
    text: fn(usize) -> String,
    /// `parse` and `tree`, each giving its first error.
    calls: [fn(&str) -> Option<Error>; 2],
    wanted: Option<ErrorKind>,
}

/// Without a limit on depth, so that every text is read to its end.
macro_rules! calls {
    ($parser:expr) => {
        [
            |text| $parser.max_depth(usize::MAX).parse(text).err(),
            |text| $parser.max_depth(usize::MAX).tree(text).1.into_iter().next(),
        ]
    };
}

const SHAPES: [Shape; 8] = [
    Shape {
        name: "parentheses 1,000 deep",
        text: |size| fill("", &nest(")"), "", size),
        calls: calls!(Arrows::program()),
        wanted: None,
    },
    Shape {
        name: "arrows 1,000 deep",
        text: |size| fill("", &nest(") => body"), "", size),
        calls: calls!(Arrows::program()),
        wanted: None,
    },
    Shape {
        name: "`else if` chain",
        text: |size| fill("", "if (test) act(); else ", "stop();", size),
        calls: calls!(Ifs::program()),
        wanted: None,
    },
    // Here every `else` could also belong to the outer `if`.
    Shape {
        name: "the same inside an `if`",
        text: |size| fill("if (outer) ", "if (test) act(); else ", "stop();", size),
        calls: calls!(Ifs::program()),
        wanted: None,
    },
    Shape {
        name: "list decided at its end",
        text: |size| fill("", "item, ", "last.", size),
        calls: calls!(Lists::list()),
        wanted: None,
    },
    Shape {
        name: "one Python statement",
        text: |size| fill("x = [", "a,", "]\n", size),
        calls: calls!(Python::file_input()),
        wanted: None,
    },
    Shape {
        name: "the same with a mistake near its end",
        text: |size| fill("x = [", "a,", "b c]\n", size),
        calls: calls!(Python::file_input()),
        wanted: Some(ErrorKind::UnexpectedToken),
    },
    Shape {
        name: "too ambiguous (an error)",
        text: |size| fill("", "name ", "!", size),
        calls: calls!(Forests::text()),
        wanted: Some(ErrorKind::TooAmbiguous),
    },
];

pub fn run(options: &Options) -> Result {
    let calls = Vec::from_iter(["parse", "tree"].into_iter().enumerate());
    for (index, name) in options.select(calls, |(_, name)| name)? {
        for shape in &SHAPES {
            let error = shape.calls[index](&(shape.text)(growth::SIZES[0]));
            if error.as_ref().map(Error::kind) != shape.wanted {
                return Err(format!("`{name}` gives {error:?} on {}", shape.name).into());
            }
        }
        if options.agree {
            println!("Searches: `{name}` ends as it should");
            continue;
        }
        let growth = Growth::start(&format!("Searches in `{name}` as the input grows"), options);
        for shape in &SHAPES {
            let call = |text: &str| {
                let kind = shape.calls[index](text).map(|error| error.kind());
                assert_eq!(kind, shape.wanted, "{}, {} bytes", shape.name, text.len());
                Some(())
            };
            growth.row(shape.name, &call, &growth::SIZES.map(shape.text));
        }
        println!();
    }
    Ok(())
}

/// Each level could be an assignment in parentheses, or a parameter with a default.
fn nest(closer: &str) -> String {
    format!("{}value{};\n", "(name = ".repeat(DEPTH), closer.repeat(DEPTH))
}

fn fill(start: &str, piece: &str, end: &str, size: usize) -> String {
    [start, &piece.repeat(size / piece.len()), end].concat()
}
