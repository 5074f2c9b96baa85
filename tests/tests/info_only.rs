//! `#![info_only]` on the textbooks' grammars that are not LL(1).

use foresee::Info;

macro_rules! info {
    ($($rules:tt)*) => {{
        foresee::grammar! { #![info_only] grammar G; $($rules)* }
        G::INFO
    }};
}

fn conflicts(info: Info) -> String {
    info.to_string().split_once("\nConflicts\n").unwrap().1.trim_end().to_string()
}

#[test]
fn the_dangling_else_has_one_cell_with_two_productions() {
    let info = info! {
        S ::= "if" "c" "then" S X | "a";
        X ::= "else" S;
        X ::= ε;
    };
    let expected = r#"#  production                 PREDICT
1  S ::= "if" "c" "then" S X  "if"
2  S ::= "a"                  "a"
3  X ::= "else" S             "else"
4  X ::= ε                    "else" $

rule  nullable  FIRST     FOLLOW
S     no        "if" "a"  "else" $
X     yes       "else"    "else" $

LL(1) table
   "if"  "c"  "then"  "a"  "else"  $
S  1                  2
X                          3/4     4

Conflicts
FIRST/FOLLOW conflict in `X` on "else": productions 3 and 4
"#;
    assert_eq!(info.to_string(), expected);
}

#[test]
fn left_recursion_is_listed_with_its_way() {
    assert_eq!(
        conflicts(info! { S ::= A "a" | "d"; A ::= S "b"; }),
        "left recursion in `S`: S → A → S\nFIRST/FIRST conflict in `S` on \"d\": productions 1 and 2"
    );
    let hidden = info! { S ::= N S "a" | "b"; N ::= "n" | ε; };
    assert!(hidden.rule("N").unwrap().follow().eq(["\"b\"", "\"n\""]));
    assert!(conflicts(hidden).starts_with("left recursion in `S`: S → S\n"));
    let ambiguous = info! { E ::= E "+" E | E "*" E | "(" E ")" | "id"; }.to_string();
    assert!(ambiguous.contains("1/2/3") && ambiguous.contains("1/2/4"), "{ambiguous}");
}

#[test]
fn attributes_do_not_change_the_rules() {
    let info = info! {
        #[left_factor] E -> u8 ::= t:T "+" E => { t } | T;
        #[lookahead(2)] T -> u8 ::= "int" => { 1 } | "int" "*" T | "(" E ")";
    };
    assert_eq!(
        conflicts(info),
        "FIRST/FIRST conflict in `E` on \"int\" and \"(\": productions 1 and 2\n\
         FIRST/FIRST conflict in `T` on \"int\": productions 3 and 4"
    );
}

#[test]
fn extended_forms_get_rules_of_their_own() {
    let info = info! { list ::= "a"? "a"; };
    assert!(info.to_string().contains("In plain BNF"), "{info}");
    assert_eq!(
        conflicts(info),
        "FIRST/FOLLOW conflict in `list_part` on \"a\": productions 2 and 3"
    );
    assert!(info! { list ::= "a"*; }.to_string().ends_with("No conflicts: the grammar is LL(1)\n"));
}
