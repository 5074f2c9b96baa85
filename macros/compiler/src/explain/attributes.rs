//! Warnings for attributes that changed nothing.

use crate::analysed::Analysed;
use crate::diagnostic::{Diagnostic, Report};
use crate::syntax::ast::{Attributes, Mark, Source, Warning};

pub(crate) fn warn_no_effect(source: &Source, analysed: &Analysed, report: &mut Report) {
    let mut check = |attributes: &Attributes, mark: Option<Mark>, name: &str, reason: &str| {
        if let Some(mark) = mark
            && !analysed.used.contains(&mark.id)
            && !source.allows(attributes, Warning::NoEffect)
        {
            let message = format!(
                "`{name}` has no effect, since {reason}; remove it, or silence this with \
                 `#[allow(no_effect)]`"
            );
            report.add(Diagnostic::warning(mark.place.last, message));
        }
    };
    let options = &source.options;
    check(options, options.left_recursive, "left_recursive", "no rule needs it");
    check(options, options.left_factor, "left_factor", "no rule needs it");
    let lookahead = options.lookahead.map(|(_, mark)| mark);
    check(options, lookahead, "lookahead", "no rule needs it");
    if source.external.is_some() {
        check(options, options.ignore_case, "ignore_case", "the tokens are `extern`");
        check(options, options.keep_whitespace, "keep_whitespace", "the tokens are `extern`");
    }
    let no_overlap = if source.is_contextual() {
        "no other regex matches the same text at one place"
    } else {
        "no other regex matches the same text"
    };
    for token in &source.tokens {
        let priority = token.attributes.priority.map(|(_, mark)| mark);
        check(&token.attributes, priority, "priority", no_overlap);
    }
    let mut is_lowered = vec![false; source.rules.len()];
    for rule in analysed.written.rules.ids() {
        is_lowered[analysed.written.declaration(rule)] = true;
    }
    // A rule with parameters that nothing uses has a warning of its own.
    for (rule, _) in source.rules.iter().zip(is_lowered).filter(|(_, is_lowered)| *is_lowered) {
        let attributes = &rule.attributes;
        let no_conflict = "no token could both start this and follow it";
        let not_recursive = "the rule is not left-recursive";
        let no_prefix = "no two of the rule's alternatives start alike";
        check(attributes, attributes.left_recursive, "left_recursive", not_recursive);
        check(attributes, attributes.left_factor, "left_factor", no_prefix);
        check(attributes, attributes.greedy, "greedy", no_conflict);
        let lookahead = attributes.lookahead.map(|(_, mark)| mark);
        check(attributes, lookahead, "lookahead", "it decides no choice in the rule");
        for level in rule.alternatives.iter().filter_map(|alternative| alternative.precedence) {
            check(attributes, Some(level.mark), level.fixity.name(), not_recursive);
        }
        rule.visit(&mut |item| check(attributes, item.greedy, "greedy", no_conflict));
    }
}
