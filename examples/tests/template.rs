//! The language of the `template` example.

use foresee_examples::json::Json;
use foresee_examples::template::{Template, render};

const DATA: &str = r#"{
    "name": "Ada", "if": 1, "none": [], "rows": [[1, 2], [3]],
    "user": {"not": "yes", "first name": "Zoë", "age": 36.5}
}"#;

/// The page, or `OFFSET: message`.
fn fill(page: &str) -> Result<String, String> {
    let parts = Template::page()
        .parse(page)
        .map_err(|error| format!("{}: {}", error.span().start, error.message()))?;
    render(&parts, &Json::value().parse(DATA).unwrap())
        .map_err(|fault| format!("{}: {}", fault.offset, fault.message))
}

#[track_caller]
fn assert_fills(page: &str, wanted: &str) {
    assert_eq!(fill(page).as_deref(), Ok(wanted));
}

#[test]
fn text_outside_tags_is_kept_as_it_is() {
    for text in ["", " ", "\n if \"a\" }} %} \\ \t", "p { color: red } {"] {
        assert_fills(text, text);
    }
    assert_fills(" {{name}} {{ name }}\n", " Ada Ada\n");
}

#[test]
fn a_keyword_is_a_name_where_it_cannot_come() {
    assert_fills("{% if if %}{{ user.not }}{% endif %}", "yes");
    assert_fills("{% for in in rows[0] %}{{ in }}{% endfor %}", "12");
    assert_fills("{{ nothing or name }}", "Ada");
}

#[test]
fn strings_hold_expressions_that_hold_strings() {
    assert_fills(r#"{{ " {name} is { "<{ user.age }>" } " }}"#, " Ada is <36.5> ");
    assert_fills(r#"{{ "{name}}} %} \{\{ \"\\\n" }}"#, "Ada}} %} {{ \"\\\n");
    assert_fills(r#"{{ user["first name"] }}{{ "" }}"#, "Zoë");
}

#[test]
fn conditions_and_loops_nest() {
    assert_fills(
        "{% for x in rows %}{% for x in x %}{% if x > 1 %}{{ x }}{% else %}-{% endif %}\
         {% endfor %}/{{ x[0] }} {% endfor %}{% if x or none %}never{% endif %}",
        "-2/1 3/3 ",
    );
}

#[test]
fn operators() {
    for (expr, value) in [
        ("8 - 2 - 1", "5"),
        ("8 - (2 - 1) + 0.5", "7.5"),
        ("not 1 + 1 == 3", "true"),
        ("1 or 0 and 0", "1"),
        ("1 < 2 and name != \"Ada\"", "false"),
        ("absent and absent + 1 or true", "true"),
        ("rows[0 - 1] == null and rows[0.5] == null and absent.a == null", "true"),
    ] {
        assert_fills(&format!("{{{{ {expr} }}}}"), value);
    }
}

#[test]
fn syntax_errors_name_what_a_reader_sees() {
    for (page, error) in [
        ("{{ a b }}", r#"5: expected "}}" or an operator, found a name `b`"#),
        ("{{ }}", r#"3: expected an expression, found "}}""#),
        ("{% iffy %}", r#"3: expected "if" or "for", found a name `iffy`"#),
        (
            "{% if a %}{% endfor %}",
            r#"13: expected "if", "else", "endif" or "for", found "endfor""#,
        ),
    ] {
        assert_eq!(fill(page), Err(error.into()));
    }
}

#[test]
fn data_that_does_not_fit_is_an_error_at_the_expression() {
    for (page, error) in [
        ("{{ user.nmae }}", "3: cannot print a missing or null value"),
        (r#"{{ "a {rows}" }}"#, "7: cannot print an array"),
        ("{% for x in name %}{% endfor %}", "12: cannot loop over a string"),
        ("{{ 0 or name + 1 }}", "8: expected two numbers, found a string and a number"),
    ] {
        assert_eq!(fill(page), Err(error.into()));
    }
}
