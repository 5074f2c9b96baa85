//! Small grammars that make the search work hard.

foresee::grammar! {
    #![lookahead(*)]
    pub grammar Arrows;
    token NAME = r"[a-z]+";

    pub program ::= (expr ";")*;
    expr ::= "(" separated(parameter, ",") ")" "=>" expr
           | "(" separated1(expr, ",") ")"
           | NAME ("=" expr)?;
    parameter ::= NAME ("=" expr)?;
}

foresee::grammar! {
    #![lookahead(*)]
    #![allow(ambiguous)]
    pub grammar Ifs;
    token NAME = r"[a-z]+";

    pub program ::= statement*;
    statement ::= "if" "(" NAME ")" statement ("else" statement)? | NAME "(" ")" ";";
}

foresee::grammar! {
    #![lookahead(*)]
    #![allow(ambiguous)]
    pub grammar Lists;
    token NAME = r"[a-z]+";

    /// At every item, the last alternative stays a rival until the list ends in `.`.
    pub list ::= NAME "," list | NAME "." | separated1(NAME, ",") "!";
}

foresee::grammar! {
    #![lookahead(*)]
    #![allow(ambiguous)]
    pub grammar Forests;
    token NAME = r"[a-z]+";

    /// Every way to nest the names is a parse, and only the last token picks the alternative.
    pub text ::= tree "." | tree "!";
    tree ::= NAME tree tree | NAME tree | NAME;
}
