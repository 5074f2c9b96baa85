//! Typed views, through the generated types.

use std::collections::HashSet;

use foresee::{Child, Leaf, View};

grammar! {
    #![typed(ast)]
    grammar Conf;
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    skip COMMENT = r"#[^\n]*";

    pub file ::= item*;
    item    ::= setting | block;
    setting ::= key:NAME "=" value:expr ";";
    block   ::= "section" title:NAME? "{" item* "}";

    #[left_recursive]
    pub expr ::= #[node(Binary)] left:expr op:("+" | "-") right:term | term;
    #[left_recursive] #[part_of(expr)]
    term ::= #[node(Binary)] left:term op:"*" right:atom | atom;
    #[part_of(expr)]
    atom ::= NUMBER | #[node(Call)] callee:NAME "(" args:separated(expr, ",") ")" | #[node(Paren)] "(" expr ")";
}

fn value(e: ast::Expr<'_>) -> i64 {
    match e {
        ast::Expr::Binary(b) if b.op().text() == "*" => value(b.left()) * value(b.right()),
        ast::Expr::Binary(b) if b.op().text() == "+" => value(b.left()) + value(b.right()),
        ast::Expr::Binary(b) => value(b.left()) - value(b.right()),
        ast::Expr::Number(digits) => digits.text().parse().unwrap_or(0),
        ast::Expr::Call(call) => call.args().map(value).sum(),
        ast::Expr::Paren(inner) => value(inner.expr()),
        ast::Expr::Missing(_) => 0,
    }
}

fn texts<'a>(leaves: impl IntoIterator<Item = Leaf<'a, impl foresee::Grammar>>) -> Vec<&'a str> {
    leaves.into_iter().map(Leaf::text).collect()
}

#[test]
fn a_ladder_is_one_enum() {
    let (tree, _) = Conf::expr().tree(" 9 - 2 # two\n * (1 + f(1, 2)) - 1 ");
    assert_eq!(value(ast::Expr::cast(tree.root()).unwrap()), 0);
    let binaries = tree.root().descendants().filter_map(ast::Binary::cast);
    assert_eq!(texts(binaries.map(ast::Binary::op)), ["-", "*", "+"]);
    assert_eq!(ast::File::cast(tree.root()), None);
}

#[test]
fn what_is_there_keeps_its_field() {
    let (tree, errors) = Conf::file().tree("section a { b = ; c = 1; }");
    assert_eq!(errors.len(), 1);
    let Some(ast::Item::Block(block)) = ast::File::cast(tree.root()).unwrap().item().next() else {
        panic!("{tree}")
    };
    let [ast::Item::Setting(b), ast::Item::Setting(c)] = block.item().collect::<Vec<_>>()[..]
    else {
        panic!("{tree}")
    };
    assert_eq!(texts([block.title().unwrap(), b.key(), c.key()]), ["a", "b", "c"]);
    assert!(matches!(b.value(), ast::Expr::Missing(leaf) if leaf.is_missing()));
    assert_eq!((b.value().span(), b.value().node(), value(c.value())), (15..15, None, 1));
    assert_eq!((b.is_missing(), b.value().is_missing()), (false, true));
}

#[test]
fn the_parts_of_a_missing_struct_are_missing() {
    grammar! {
        #![typed(views)]
        grammar G;
        token NAME = r"[a-z]+";
        s ::= "(" one:pair "," list(NAME) "," other:pair ")";
        pair ::= "<" key:NAME "=" value:NAME rest:NAME? ">";
        list(T) ::= "[" first:T T* "]";
    }
    let (tree, _) = G::s().recovery(foresee::Recovery::Panic).tree("( , , <a = b>)");
    let s = views::S::cast(tree.root()).unwrap();
    assert!(s.one().is_missing() && s.one().key().is_missing() && s.first().is_missing());
    assert_eq!((s.one().value().span(), s.one().rest(), s.first().span()), (1..1, None, 3..3));
    assert_eq!(s.other().value().text(), "b");
}

#[test]
fn views_lead_back_to_their_nodes_and_can_be_keys() {
    let (tree, _) = Conf::file().tree("a = 1; b = 1;");
    let items = Vec::from_iter(ast::File::cast(tree.root()).unwrap().item());
    assert_eq!(items[0].node().unwrap().rule(), ConfRule::Item);
    let values = Vec::from_iter(tree.root().descendants().filter_map(ast::Expr::cast));
    assert_eq!((values.len(), HashSet::<_>::from_iter(values.clone()).len()), (6, 2));
    assert_eq!(values[0].node().unwrap().rule(), ConfRule::Atom);
    let setting = tree.leaf_at(11).unwrap().ancestors().find_map(ast::Setting::cast).unwrap();
    assert_eq!(ast::Item::Setting(setting), items[1]);
}

#[test]
fn debug_prints_the_fields_to_any_depth() {
    let (tree, _) = Conf::file().tree("section { a = f(1,); }");
    assert_eq!(
        format!("{:?}", ast::File::cast(tree.root()).unwrap()),
        "File { item: [Block(Block { title: None, item: [Setting(Setting { key: NAME 10..11 `a`, value: \
         Call(Call { callee: NAME 14..15 `f`, args: [Number(NUMBER 16..17 `1`), Missing(18..18)] }) })] })] }"
    );
    let text = "1 + ".repeat(50_000) + "1";
    let (tree, _) = Conf::expr().tree(&text);
    assert!(format!("{:?}", ast::Expr::cast(tree.root())).contains("Binary { .. }"));
}

#[test]
fn labels_reach_into_groups_and_inline_rules() {
    grammar! {
        #![typed(ast)]
        grammar G;
        token NAME = r"[a-z]+";
        token COMMA = ",";
        soft "as" as NAME;
        s ::= "use" path:separated1(NAME, ".") ("as" text:NAME)? flags:flags "(" span:bracketed(r#type) ")"
              "{" all:separated(key:NAME "=" value:r#type, COMMA) "}" _:NAME? ";" NAME;
        #[inline] flags ::= ("!" | "?")*;
        bracketed(T) ::= "<" T ">";
        r#type ::= NAME;
    }
    let (tree, errors) = G::s().tree("use a.as as as !? (<t>) {k = v, l = w} x; y");
    assert_eq!(errors, []);
    let s = ast::S::cast(tree.root()).unwrap();
    assert_eq!(
        (texts(s.path()), texts(s.text()), texts(s.flags())),
        (vec!["a", "as"], vec!["as"], vec!["!", "?"])
    );
    assert_eq!((s.span().name().text(), View::span(s).start), ("t", 0));
    assert_eq!(Vec::from_iter(s.all().map(Child::text)), ["k", "v", "l", "w"]);
    assert_eq!(
        (texts(s.key()), texts(s.comma()), s.name().text()),
        (vec!["k", "l"], vec![","], "y")
    );
    assert_eq!(Vec::from_iter(s.value().map(View::text)), ["v", "w"]);
}

#[test]
fn labels_change_no_value_and_operators_get_their_operands() {
    grammar! {
        #![typed(ast)]
        #[left_recursive]
        grammar G;
        token N = r"[0-9]+";
        pub e -> i64
            ::= #[left(1)] #[node(Minus)] left:e "-" right:e => { left - right }
              | #[node(Negative)] #[prefix(2)] "-" inner:e => { -inner }
              | #[node(List)] "[" all:(sign:"+" N)* "]" => { all.concat().parse().unwrap() }
              | n:N => { n.parse().unwrap() };
    }
    assert_eq!(G::e().parse("[+1 +2] - -3 - 4"), Ok(11));
    let (tree, _) = G::e().tree("[+1 +2] - -3 - 4");
    let Some(ast::E::Minus(outer)) = ast::E::cast(tree.root()) else { panic!("{tree}") };
    let ast::E::Minus(inner) = outer.left() else { panic!("{tree}") };
    assert!(matches!(outer.right(), ast::E::N(_)) && matches!(inner.right(), ast::E::Negative(_)));
    assert!(matches!(inner.left(), ast::E::List(list) if list.sign().count() == 2));
}

#[test]
fn a_member_that_is_a_struct_is_one_variant_unless_it_only_holds_another() {
    grammar! {
        #![typed(ast)] #![left_recursive]
        grammar G;
        token N = r"[0-9]+";
        e ::= comparison;
        #[part_of(e)] comparison ::= first:sum ("<" rest:sum)*;
        #[part_of(comparison)] sum ::= left:sum "+" right:number | number;
        #[part_of(e)] number ::= N;
    }
    let (tree, _) = G::e().tree("1 < 2 + 3");
    let shape = |e| match e {
        ast::E::Comparison(_) => "comparison",
        ast::E::Sum(sum) => sum.right().text(),
        ast::E::Number(number) => number.n().text(),
        ast::E::Missing(_) => "missing",
    };
    let comparison = tree.root().descendants().find_map(ast::Comparison::cast).unwrap();
    assert_eq!([comparison.first(), comparison.rest().next().unwrap()].map(shape), ["1", "3"]);
    assert_eq!(G::e().tree("2 + 3").0.root().descendants().find_map(ast::Comparison::cast), None);
}

mod visibility {
    pub(super) mod inner {
        use foresee as runtime;
        grammar! { #![typed(one)] pub(in super::super) grammar A; option ::= "a" self_:result; result ::= "b"; }
        grammar! { #![typed(other)] #![crate = self::runtime] pub(crate) grammar B; extern char; token "b" = 'b'; s ::= b:"b"; }
    }
}

#[test]
fn the_module_has_the_grammars_visibility_and_takes_extern_tokens() {
    use visibility::inner::{A, B, one, other};
    assert_eq!(one::Option::cast(A::option().tree("a b").0.root()).unwrap().self_().text(), "b");
    let (tree, _) = B::s().tree_tokens([('b', 3..4)]);
    assert_eq!(other::S::cast(tree.root()).unwrap().b().span(), 3..4);
}
