foresee::grammar! {
    grammar G;
    fragment A = r"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
    fragment B = r"(?&A)(?&A)(?&A)(?&A)(?&A)(?&A)(?&A)(?&A)";
    fragment C = r"(?&B)(?&B)(?&B)(?&B)(?&B)(?&B)(?&B)(?&B)";
    token T = r"(?&C)(?&C)(?&C)(?&C)(?&C)(?&C)(?&C)(?&C)";
    start ::= T;
}

fn main() {}
