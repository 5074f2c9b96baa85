//! The runtime's tables, from their text in an expansion.

use foresee::__private::{
    Accept, Automaton, Bracket, Cell, Edge, Effect, Extras, Form, InfoProduction, InfoRule,
    Keyword, Keywords, LexState, Move, Pick, Reduction, Rows, Rule, RuleExtra, Slice, Symbol,
    Syntax, Table, TokenData, info,
};
use foresee::Info;
use proc_macro2::TokenStream;

use super::data::{Data, constants};

pub(super) struct Tables {
    pub(super) syntax: &'static Syntax,
    pub(super) extras: Extras,
    pub(super) info: Info,
    pub(super) table: Table,
    pub(super) automaton: Automaton,
}

impl Tables {
    pub(super) fn read(items: TokenStream) -> Self {
        let all = constants(items);
        let (syntax, about) = (Box::leak(Box::new(syntax(&all["__SYNTAX"]))), &all["__INFO"]);
        Self {
            syntax,
            extras: extras(&all["__EXTRAS"]),
            info: info(
                syntax,
                about[1].list(pair),
                about[2].parts.first().map(form),
                form(&about[3]),
            ),
            table: table(&all["__TABLE"]),
            automaton: automaton(&all["__AUTOMATON"], &all["__KEYWORDS"]),
        }
    }
}

fn slice(data: &Data) -> Slice {
    Slice(data[0].number(), data[1].number())
}

fn pair<T: TryFrom<u64, Error: std::fmt::Debug>>(data: &Data) -> (T, u16) {
    (data[0].number(), data[1].number())
}

fn syntax(data: &Data) -> Syntax {
    Syntax {
        tokens: data[0].list(|token| TokenData {
            name: token[0].text(),
            literal: token[1].text(),
            label: token[2].number(),
            accepts: slice(&token[3]),
            bracket: match token[4].text() {
                "Opens" => Bracket::Opens(token[4][0].number()),
                "Closes" => Bracket::Closes,
                _ => Bracket::No,
            },
            is_constant: token[5].flag(),
        }),
        rules: data[1].list(|rule| Rule {
            edges: slice(&rule[0]),
            cheapest: rule[1].number(),
            nullable: rule[2].flag(),
            helper: rule[3].flag(),
            label: rule[4].number(),
        }),
        productions: data[2].list(Data::number),
        symbols: data[3].list(|symbol| match symbol.text() {
            "Match" => Symbol::Match(symbol[0].number()),
            "Keep" => Symbol::Keep(symbol[0].number(), symbol[1].number()),
            "Call" => Symbol::Call(symbol[0].number()),
            "Reduce" => Symbol::Reduce(symbol[0].number(), symbol[1].number()),
            "Return" => Symbol::Return,
            _ => Symbol::Accept,
        }),
        edges: data[4].list(|edge| match edge[1].text() {
            "Take" => Edge(slice(&edge[0]), Pick::Take(edge[1][0].number())),
            "Peek" => Edge(slice(&edge[0]), Pick::Peek(slice(&edge[1][0]))),
            _ => Edge(slice(&edge[0]), Pick::Refuse),
        }),
        sets: data[5].list(pair),
        labels: data[6].list(Data::text),
    }
}

fn extras(data: &Data) -> Extras {
    Extras {
        reductions: data[0].list(|reduction| Reduction {
            slots: reduction[0].number(),
            reads: slice(&reduction[1]),
            node: reduction[2].option(),
            // Only actions would notice.
            effect: Effect::Nothing,
            stack: None,
        }),
        rules: data[1].list(|rule| RuleExtra {
            follow: slice(&rule[0]),
            written: rule[1].number(),
            variant: rule[2].number(),
            recovers: false,
            stack: None,
        }),
        operands: data[2].list(Data::number),
        sets: data[3].list(pair),
    }
}

fn form(data: &Data) -> &'static Form {
    Box::leak(Box::new(Form {
        rules: data[0].list(|rule| InfoRule {
            name: rule[0].text(),
            first: slice(&rule[1]),
            follow: slice(&rule[2]),
            productions: slice(&rule[3]),
        }),
        productions: data[1].list(|production| InfoProduction {
            text: production[0].text(),
            first: slice(&production[1]),
            nullable: production[2].flag(),
        }),
    }))
}

fn table(data: &Data) -> Table {
    let rows = &data[1];
    Table {
        entries: data[0].list(Data::number),
        rows: match rows.text() {
            "Dense" => Rows::Dense { shift: rows[0].number(), cells: rows[1].list(Data::number) },
            _ => Rows::Packed { states: rows[0].list(pair), slots: rows[1].list(pair) },
        },
        cells: data[2].list(|cell| Cell {
            action: cell[0].number(),
            pushes: pair(&cell[1]).into(),
            next: cell[2].number(),
            depth: cell[3].number(),
            then: match cell[4].text() {
                "Shift" => Move::Shift,
                "Stay" => Move::Stay,
                "Peek" => Move::Peek(cell[4][0].number()),
                "Accept" => Move::Accept,
                _ => Move::Fail,
            },
        }),
        defers: data[3].flag(),
        returning: data[4].option(),
    }
}

fn automaton(data: &Data, keywords: &Data) -> Automaton {
    Automaton {
        classes: data[0].list(pair),
        states: data[1].list(|state| LexState {
            moves: slice(&state[0]),
            accept: match state[1].text() {
                "Skip" => Accept::Skip,
                "Token" => Accept::Token(state[1][0].number()),
                "Word" => Accept::Word(state[1][0].number()),
                _ => Accept::No,
            },
            goal: state[2].number(),
        }),
        first: data[2].number(),
        moves: data[3].list(pair),
        keywords: Keywords {
            multiplier: keywords[0].number(),
            slots: keywords[1].list(Data::number),
            words: keywords[2].list(|word| Keyword {
                head: word[0].number(),
                text: word[1].text().as_bytes(),
                token: word[2].number(),
            }),
            ignore_case: keywords[3].flag(),
        },
        scan: |_, _, _| None,
    }
}
