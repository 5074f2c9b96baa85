foresee::grammar! {
    grammar G;
    fragment A = r"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
    fragment B = r"(?&A)(?&A)(?&A)(?&A)(?&A)(?&A)(?&A)(?&A)";
    fragment C = r"(?&B)(?&B)(?&B)(?&B)(?&B)(?&B)(?&B)(?&B)";
    fragment D = r"(?&C)(?&C)(?&C)(?&C)(?&C)(?&C)(?&C)(?&C)";
    token T = r"(?&D)(?&D)(?&D)(?&D)(?&D)(?&D)(?&D)(?&D)";
    start ::= T;
}

fn main() {}
