//! Random operator tables. The operand is `x`, and every token is one character.

use super::Random;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    NonAssoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub symbol: char,
    /// With this, a whole expression stands between the two, as in `c ? a : b` and `a[i]`.
    pub closer: Option<char>,
    pub fixity: Fixity,
    pub level: usize,
}

#[derive(Debug)]
pub struct Table(pub Vec<Operator>);

impl Table {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let grouping =
            [(); 4].map(|()| random.pick(&[Fixity::Left, Fixity::Right, Fixity::NonAssoc]));
        let mut operators = Vec::new();
        let after = [
            ('+', None),
            ('-', None),
            ('*', None),
            ('!', None),
            ('?', Some(':')),
            ('[', Some(']')),
        ];
        for (index, (symbol, closer)) in after.into_iter().enumerate() {
            let level = random.below(4);
            let fixity =
                if index > 0 && random.one_in(3) { Fixity::Postfix } else { grouping[level] };
            operators.extend((index == 0 || !random.one_in(3)).then_some(Operator {
                symbol,
                closer,
                fixity,
                level,
            }));
        }
        for symbol in ['-', '~'] {
            let prefix =
                Operator { symbol, closer: None, fixity: Fixity::Prefix, level: random.below(4) };
            operators.extend(random.one_in(2).then_some(prefix));
        }
        Self(operators)
    }

    /// A grammar whose rule `e` yields its input with braces around every operation.
    pub fn source(&self) -> String {
        let mut text = String::from(
            "pub grammar G; #[left_recursive] e -> String ::= 'x' => { \"x\".into() } \
             | '(' v:e ')' => { format!(\"{{({v})}}\") }",
        );
        for Operator { symbol, closer, fixity, level } in &self.0 {
            let (mut items, mut shown) = (format!("'{symbol}'"), symbol.to_string());
            if let Some(closer) = closer {
                (items, shown) =
                    (format!("{items} m:e '{closer}'"), format!("{shown}{{m}}{closer}"));
            }
            if *fixity != Fixity::Prefix {
                (items, shown) = (format!("l:e {items}"), format!("{{l}}{shown}"));
            }
            if *fixity != Fixity::Postfix {
                (items, shown) = (format!("{items} r:e"), format!("{shown}{{r}}"));
            }
            let name = format!("{fixity:?}").to_lowercase();
            text +=
                &format!("\n| #[{name}({level})] {items} => {{ format!(\"{{{{{shown}}}}}\") }}");
        }
        text + ";"
    }

    /// An expression, which `nonassoc` may still refuse, and which now and then has a slip.
    pub fn input(&self, random: &mut Random) -> String {
        let mut text: Vec<char> = self.expression(random, 3).chars().collect();
        if random.one_in(5) {
            random.mutate(&mut text, &['x', '+', '(', ')']);
        }
        text.into_iter().collect()
    }

    fn expression(&self, random: &mut Random, depth: usize) -> String {
        if depth == 0 || random.one_in(6) {
            return "x".into();
        }
        let [left, middle, right] = [(); 3].map(|()| self.expression(random, depth - 1));
        let Operator { symbol, closer, fixity, .. } = random.pick(&self.0);
        let middle = closer.map_or(String::new(), |closer| format!("{middle}{closer}"));
        match fixity {
            _ if random.one_in(10) => format!("({left})"),
            Fixity::Prefix => format!("{symbol}{right}"),
            Fixity::Postfix => format!("{left}{symbol}{middle}"),
            _ => format!("{left}{symbol}{middle}{right}"),
        }
    }
}
