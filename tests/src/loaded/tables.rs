//! The runtime's tables, from their text in an expansion.

use foresee::__private::view_tables::ViewTables;
use foresee::__private::{
    Accept, Automaton, Bracket, Cell, Dfa, Edge, Effect, Features, Form, InfoProduction, InfoRule,
    InfoSearch, Inside, Keyword, Keywords, Layout, LexState, Move, Pick, Pool, Reduction, Role,
    Rows, Rule, Set, Slice, Symbol, Table, Textbook, TokenData, TreeCache, Twins, WalkRule,
    WalkTables, Word, info,
};
use foresee::Info;
use proc_macro2::TokenStream;

use super::data::{Data, constants};

pub(super) struct Tables {
    pub(super) textbook: &'static Textbook,
    pub(super) walk_tables: WalkTables,
    pub(super) info: Info,
    pub(super) table: Table,
    pub(super) automaton: Automaton,
    pub(super) keywords: Keywords,
    pub(super) features: Features,
    pub(super) layout: Option<Layout>,
    pub(super) views: Option<ViewTables>,
    pub(super) dfa: Pool<Dfa>,
    pub(super) tree_cache: Pool<TreeCache>,
}

impl Tables {
    pub(super) fn read(items: TokenStream) -> Self {
        let all = constants(items);
        let textbook = Box::leak(Box::new(textbook(&all["__TEXTBOOK"])));
        let about = &all["__INFO"];
        Self {
            textbook,
            walk_tables: walk_tables(&all["__WALK_TABLES"]),
            info: info(
                textbook,
                about[1].list(Data::number),
                about[2].parts.first().map(form),
                form(&about[3]),
                about[4].list(|search| InfoSearch {
                    heading: search[0].text(),
                    before: search[1].text(),
                    backs: search[2].list(Data::number),
                    rule: search[3].number(),
                    token: search[4].number(),
                }),
                None,
            ),
            table: table(&all["__TABLE"]),
            automaton: automaton(&all["__AUTOMATON"]),
            keywords: keywords(&all["__KEYWORDS"]),
            features: features(&all["__FEATURES"]),
            layout: all.get("__LAYOUT").map(layout),
            views: all.get("__VIEWS").map(super::views::read),
            dfa: Pool::new(),
            tree_cache: Pool::new(),
        }
    }
}

pub(super) fn slice(data: &Data) -> Slice {
    Slice(data[0].number(), data[1].number())
}

fn set(data: &Data) -> Set {
    Set(data[0].number(), data[1].number(), data[2].number())
}

fn twins(data: &Data) -> Twins {
    Twins { count: data[0].number(), line_break: data[1].number(), touching: data[2].number() }
}

fn features(data: &Data) -> Features {
    Features {
        is_contextual: data[0].flag(),
        needs_stack: data[1].flag(),
        has_layout: data[2].flag(),
        overshoots: data[3].flag(),
        rereads: data[4].flag(),
        has_soft_keywords: data[5].flag(),
        has_refusals: data[6].flag(),
        has_scanners: data[7].flag(),
        has_partial_tokens: data[8].flag(),
        twins: twins(&data[9]),
    }
}

fn layout(data: &Data) -> Layout {
    let [newline, indent, dedent] = [0, 1, 2].map(|field| data[field].number());
    let openers = data[3].list(|opener| match opener[1].text() {
        "Joined" => (opener[0].number(), Inside::Joined),
        "Apart" => (opener[0].number(), Inside::Apart),
        _ => (opener[0].number(), Inside::AsOutside),
    });
    Layout {
        newline,
        indent,
        dedent,
        openers,
        closers: data[4].list(Data::number),
        is_nested: data[5].flag(),
    }
}

fn pair<T: TryFrom<u64, Error: std::fmt::Debug>>(data: &Data) -> (T, u16) {
    (data[0].number(), data[1].number())
}

fn textbook(data: &Data) -> Textbook {
    Textbook {
        tokens: data[0].list(|token| TokenData {
            name: token[0].text(),
            literal: token[1].text(),
            label: token[2].number(),
            accepts: set(&token[3]),
            bracket: match token[4].text() {
                "Opens" => Bracket::Opens(token[4][0].number()),
                "Closes" => Bracket::Closes,
                _ => Bracket::No,
            },
            closing_word: token[5].number(),
            role: match token[6].text() {
                "Separator" => Role::Separator,
                "Constant" => Role::Constant,
                "Operator" => Role::Operator,
                _ => Role::Other,
            },
        }),
        rules: data[1].list(|rule| Rule {
            edges: slice(&rule[0]),
            listed: set(&rule[1]),
            first: set(&rule[2]),
            blocked: set(&rule[3]),
            is_conditional: rule[4].flag(),
            cheapest: rule[5].number(),
            nullable: rule[6].flag(),
            optional: rule[7].flag(),
            needs_guard: rule[8].flag(),
            helper: rule[9].flag(),
            label: rule[10].number(),
            holds_operators: rule[11].flag(),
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
            "Take" => Edge(set(&edge[0]), Pick::Take(edge[1][0].number())),
            "Search" => Edge(set(&edge[0]), Pick::Search(slice(&edge[1][0]))),
            "Peek" => Edge(set(&edge[0]), Pick::Peek(slice(&edge[1][0]))),
            _ => Edge(set(&edge[0]), Pick::Refuse),
        }),
        sets: data[5].list(Data::number),
        labels: data[6].list(Data::text),
        states: data[7].list(Data::number),
        twins: twins(&data[8]),
    }
}

fn walk_tables(data: &Data) -> WalkTables {
    WalkTables {
        reductions: data[0].list(|reduction| Reduction {
            slots: reduction[0].number(),
            reads: slice(&reduction[1]),
            node: reduction[2].option(),
            // Only actions would notice.
            effect: Effect::Nothing,
            stack: None,
        }),
        rules: data[1].list(|rule| WalkRule {
            follow: set(&rule[0]),
            written: rule[1].number(),
            inherits: rule[2].number(),
            variant: rule[3].number(),
            recovers: false,
            stack: None,
        }),
        operands: data[2].list(Data::number),
        sets: data[3].list(Data::number),
        indent: data[4].option(),
        unread: &[],
        leads: &[],
    }
}

fn form(data: &Data) -> &'static Form {
    Box::leak(Box::new(Form {
        rules: data[0].list(|rule| InfoRule {
            name: rule[0].text(),
            first: set(&rule[1]),
            follow: set(&rule[2]),
            productions: slice(&rule[3]),
            searches: rule[4].flag(),
        }),
        productions: data[1].list(|production| InfoProduction {
            text: production[0].text(),
            predict: set(&production[1]),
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
                "Pass" => Move::Pass,
                "Stay" => Move::Stay,
                "Peek" => Move::Peek(cell[4][0].number()),
                "Search" => Move::Search,
                "Accept" => Move::Accept,
                _ => Move::Fail,
            },
        }),
        defers: data[3].flag(),
        depths: data[4].list(Data::number),
    }
}

fn automaton(data: &Data) -> Automaton {
    Automaton {
        classes: data[0].list(pair),
        ascii: data[1].list(Data::number),
        states: data[2].list(|state| LexState {
            moves: slice(&state[0]),
            accepts: slice(&state[1]),
            goal: state[2].number(),
        }),
        first: data[3].number(),
        moves: data[4].list(pair),
        accepts: data[5].list(|both| {
            let accept = match both[0].text() {
                "Token" => Accept::Token(both[0][0].number()),
                "Word" => Accept::Word(both[0][0].number()),
                "Reserved" => Accept::Reserved(both[0][0].number()),
                _ => Accept::Skip(both[0][0].number()),
            };
            (accept, set(&both[1]))
        }),
        alive: data[6].list(set),
        words: data[7].list(|word| match word.text() {
            "Name" => Word::Name,
            "Reserved" => Word::Reserved,
            "Soft" => Word::Soft(word[0].number()),
            _ => Word::No,
        }),
        unmistakable: set(&data[8]),
        names: set(&data[9]),
        in_names: set(&data[10]),
        no_skip: set(&data[11]),
        visible: set(&data[12]),
        sets: data[13].list(Data::number),
        keyword: |text, start, end, own| super::tables().keywords.find(text, start, end, own),
        scan: |_, _, _| None,
    }
}

fn keywords(data: &Data) -> Keywords {
    Keywords {
        multiplier: data[0].number(),
        slots: data[1].list(Data::number),
        words: data[2].list(|word| Keyword {
            head: word[0].number(),
            text: word[1].text().as_bytes(),
            token: word[2].number(),
        }),
        ignore_case: data[3].flag(),
        is_simple: data[4].flag(),
    }
}
