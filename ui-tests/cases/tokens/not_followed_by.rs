foresee::grammar! {
    grammar G;
    token MIDDLE = r"a(?!b)[a-z]";
    token IN_A_GROUP = r"(b(?!b))+";
    token TWO_CHARACTERS = r"c(?!de)";
    token POSITIVE = r"d(?=e)";
    token BEHIND = r"(?<!a)e";
    fragment END = r"(?![a-z])";
    token IN_A_FRAGMENT = r"f(?&END)";
    start ::= MIDDLE IN_A_GROUP TWO_CHARACTERS POSITIVE BEHIND IN_A_FRAGMENT;
}

fn main() {}
