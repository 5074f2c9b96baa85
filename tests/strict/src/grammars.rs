grammar! {
    #![ignore_case]
    #![typed(everything)]
    /// Literals such as `"<b>"` must stay text in the documentation.
    pub grammar Everything(count: &mut usize);

    /// A name.
    #[label("a name")]
    token NAME = r"\p{XID_Start}\p{XID_Continue}*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    token TEXT = r#""([^"\\]|\\.)*""#;
    skip "#" => line;
    soft "of" as NAME;

    /// Statements.
    pub file -> Vec<i64> ::= statement* $;

    #[left_factor]
    #[recover(0)]
    statement -> i64 ::= "let" NAME "=" value:expr ";" => { *count += 1; value }
                       | NAME all:parens(trailing(expr, ",")) ";" =>? { i64::try_from(all.len()) }
                       | NAME ";" => { 0 }
                       | "if" statement #[greedy] _:("else" statement)?;

    #[left_recursive]
    expr -> i64 ::= #[nonassoc(1)] a:expr "<" b:expr => { i64::from(a < b) }
                  | #[left(2)] a:expr "+" b:expr => { a + b }
                  | #[left(3)] a:expr "*" b:expr => { a * b }
                  | #[prefix(4)] "-" a:expr => { -a }
                  | digits:NUMBER =>? { digits.parse() }
                  | parens(expr);

    parens(X) -> X ::= "(" X ")";

    #[lookahead(2)]
    pub <odd-ones> -> Option<(&str, Range<usize>)>
        ::= "`" spanned("<b>" | "|" | "```" | "</pre><script>" | "[x](y)" | "&amp;" | TEXT)?
          | "`" "`" => { None }
          | ε => { None };
}

grammar! {
    grammar External(seen: Vec<&'input str>);
    extern Tok<'input>;
    token "+" = Tok::Plus;
    token WORD -> &'input str = Tok::Word(word) => { word };

    #[left_recursive]
    sum -> usize ::= last:sum "+" word:WORD => { seen.push(word); seen.len() + last } | WORD => { 0 };
}

grammar! {
    #![typed(untyped)]
    grammar Untyped;
    start ::= "a" start | ε;
}

grammar! {
    #![contextual]
    #![lookahead(*)]
    grammar Generic<'a, T: core::str::FromStr + Default>(unused: &'a [T]);
    layout NEWLINE, INDENT, DEDENT;
    fragment DIGIT = r"[0-9]";
    token NUMBER = r"(?&DIGIT)+";

    pub Block -> Vec<Box<T>> ::= NEWLINE INDENT (number NEWLINE)+ DEDENT;
    pub many -> usize
        ::= a:number b:"a"? c:"b"* d:boxed e:boxed f:boxed g:boxed (_, h):spanned(nested) "!"
                => { usize::from(b.is_some()) + c.len() + h.end + *d + *e + *f + *g + size_of_val(&*a) }
          | number "a"? "b"* boxed+ "?" => { 0 };
    number -> Box<T> ::= n:NUMBER => { Box::new(n.parse().unwrap_or_default()) };
    boxed -> Box<usize> ::= "#" => { Box::new(1) };
    nested -> Option<Option<Box<Vec<(&str, Vec<(Option<&str>, Vec<&str>)>)>>>> ::= "~" => { None };
    pub unit -> () ::= "u" =>? { "1".parse::<u8>().map(drop) };
}

// Shapes that clippy would object to if they were written by hand.
grammar! {
    grammar Tokens;
    token ABC_ONE = "1";
    token ABC_TWO = "2";
    token ABC_SIX = "6";
    pub new ::= ABC_ONE new_empty new_some new_unit;
    pub to_text ::= ABC_TWO;
    pub is_text ::= ABC_SIX;
    new_empty ::= ε;
    new_some -> Option<u8> ::= "s" => { Some(1) };
    #[recover(())]
    new_unit -> () ::= "u" => { () };
}

grammar! {
    grammar LineList;
    pub line_list -> Result<u8, u8> ::= "l" => { Ok(1) };
}

grammar! {
    #![typed(ast)]
    /// Names that lints have opinions on.
    pub grammar Names;
    skip COMMENT = "#";
    /// A link to [`Names`].
    pub names ::= next:"a" len:"b" is_x:"c" into_iter:"d"* clone:kind to_string:"e"? new:"f" Odd:"g";
    kind ::= #[node(KindA)] "a" "b" | #[node(KindB)] "b" add:"c" | #[node(lower_kind)] "c" from_str:"d";
}
