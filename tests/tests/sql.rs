//! A case-insensitive SQL `SELECT`, with aliases, joins and operator precedence.

#[derive(Debug, PartialEq)]
struct Select<'a> {
    columns: Vec<Column<'a>>,
    from: Table<'a>,
    joins: Vec<(Join, Table<'a>, Expr)>,
    filter: Option<Expr>,
    order: Vec<(Expr, Direction)>,
    limit: Option<u32>,
}

#[derive(Debug, PartialEq)]
enum Column<'a> {
    All,
    Expr(Expr, Option<&'a str>),
}

#[derive(Debug, PartialEq)]
enum Join {
    Inner,
    Left,
}

#[derive(Debug, PartialEq)]
enum Direction {
    Ascending,
    Descending,
}

/// A name and its alias.
type Table<'a> = (&'a str, Option<&'a str>);

/// An expression as text, with parentheses that show how it was grouped.
type Expr = String;

foresee::grammar! {
    #![ignore_case]
    grammar Sql;

    #[label("a name")]
    token NAME = r"(?i)[a-z_][a-z0-9_]*";
    #[label("a number")]
    token NUMBER = r"[0-9]+";
    #[label("a string")]
    token STRING = r"'([^']|'')*'";
    skip r"--[^\n]*";

    pub select -> Select<'input>
        ::= "SELECT" columns:separated1(column, ",")
            "FROM" from:table joins:join*
            filter:("WHERE" expr)?
            order:("ORDER" "BY" separated1(expr direction, ","))?
            limit:("LIMIT" count)? ";"?
            => { Select { columns, from, joins, filter, order: order.unwrap_or_default(), limit } };

    column -> Column<'input> ::= "*" => { Column::All } | value:expr name:alias? => { Column::Expr(value, name) };
    table -> Table<'input> ::= NAME alias?;
    alias -> &str ::= _:"AS"? NAME;
    join -> (Join, Table<'input>, Expr) ::= kind "JOIN" table "ON" expr;
    kind -> Join ::= "INNER"? => { Join::Inner } | "LEFT" "OUTER"? => { Join::Left };
    direction -> Direction ::= "ASC"? => { Direction::Ascending } | "DESC" => { Direction::Descending };
    count -> u32 ::= digits:NUMBER =>? { digits.parse() };

    #[left_recursive]
    #[label("an expression")]
    pub expr -> Expr
        ::= #[left(1)]     a:expr "OR" b:expr                          => { format!("({a} or {b})") }
          | #[left(2)]     a:expr "AND" b:expr                         => { format!("({a} and {b})") }
          | #[prefix(3)]   "NOT" a:expr                                => { format!("(not {a})") }
          | #[nonassoc(4)] a:expr op:("=" | "<>" | "<" | ">") b:expr   => { format!("({a} {op} {b})") }
          | #[left(5)]     a:expr op:("+" | "-") b:expr                => { format!("({a} {op} {b})") }
          | #[left(6)]     a:expr op:("*" | "/") b:expr                => { format!("({a} {op} {b})") }
          | path:separated1(NAME, ".")                                 => { path.join(".") }
          | text:(NUMBER | STRING)                                     => { text.to_string() }
          | "(" expr ")";
}

fn grouped(text: &str) -> Expr {
    Sql::expr().parse(text).unwrap()
}

fn error(text: &str) -> String {
    Sql::select().parse(text).unwrap_err().to_string()
}

#[test]
fn every_clause() {
    let text = "SELECT u.name AS who, price * 2 twice, * -- and the rest
                FROM users u
                JOIN orders AS o ON o.buyer = u.id
                LEFT OUTER JOIN notes ON author = u.id
                WHERE u.name <> 'O''Neil'
                ORDER BY twice DESC, who
                LIMIT 10;";
    let expected = Select {
        columns: vec![
            Column::Expr("u.name".into(), Some("who")),
            Column::Expr("(price * 2)".into(), Some("twice")),
            Column::All,
        ],
        from: ("users", Some("u")),
        joins: vec![
            (Join::Inner, ("orders", Some("o")), "(o.buyer = u.id)".into()),
            (Join::Left, ("notes", None), "(author = u.id)".into()),
        ],
        filter: Some("(u.name <> 'O''Neil')".into()),
        order: vec![("twice".into(), Direction::Descending), ("who".into(), Direction::Ascending)],
        limit: Some(10),
    };
    assert_eq!(Sql::select().parse(text), Ok(expected));
}

#[test]
fn keywords_match_in_any_case_and_names_keep_theirs() {
    let select = Sql::select().parse("select Selection fRoM Orders").unwrap();
    assert_eq!(select.columns, [Column::Expr("Selection".into(), None)]);
    assert_eq!(select.from, ("Orders", None));
}

#[test]
fn precedence() {
    assert_eq!(grouped("a OR NOT b = 1 AND c"), "(a or ((not (b = 1)) and c))");
    assert_eq!(grouped("a - b - c * (d + 1) < 2"), "(((a - b) - (c * (d + 1))) < 2)");
    assert_eq!(Sql::expr().parse("a < b < c").unwrap_err().span(), 6..7);
}

#[test]
fn errors() {
    assert_eq!(error("select a, from t"), r#"1:11: expected an expression or "*", found "FROM""#);
    assert_eq!(error("select a from t order a"), r#"1:23: expected "BY", found a name `a`"#);
    assert_eq!(error("select 'a from t"), "1:8: unterminated string `'a from t`");
    assert_eq!(
        error("select a from t limit 99999999999"),
        "1:23: number too large to fit in target type"
    );
}
