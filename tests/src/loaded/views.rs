//! The tables of typed views, from their text in an expansion.

use foresee::__private::view_tables::{
    Alternative, Filler, Label, Member, Occurs, Place, ViewRule, ViewTables, ViewType,
};

use super::data::Data;
use super::tables::slice;

pub(super) fn read(data: &Data) -> ViewTables {
    ViewTables {
        reductions: data[0].list(Data::number),
        rules: data[1].list(|rule| match rule.text() {
            "Typed" => ViewRule::Typed(rule[0].number()),
            _ => ViewRule::Inline(slice(&rule[0])),
        }),
        alternatives: data[2].list(|alternative| Alternative {
            places: slice(&alternative[0]),
            first: alternative[1].parts.first().map(slice),
            structure: alternative[2].option(),
            variant: alternative[3].number(),
            rule_fields: alternative[4].number(),
            token_fields: alternative[5].number(),
        }),
        places: data[3].list(|place| Place {
            filler: match place[0].text() {
                "Token" => Filler::Token(place[0][0].number()),
                _ => Filler::Rule(place[0][0].number()),
            },
            labels: slice(&place[1]),
            unlabelled: place[2].option(),
            flag: place[3].number(),
            next: slice(&place[4]),
            can_be_last: place[5].flag(),
        }),
        labels: data[4].list(|label| Label(label[0].number(), label[1].number())),
        successors: data[5].list(Data::number),
        types: data[6].list(|ty| ViewType {
            name: ty[0].text(),
            is_enum: ty[1].flag(),
            members: slice(&ty[2]),
        }),
        members: data[7].list(|member| {
            let occurs = match member[3].text() {
                "Once" => Occurs::Once,
                "AtMostOnce" => Occurs::AtMostOnce,
                _ => Occurs::Often,
            };
            Member(member[0].text(), member[1].option(), member[2].number(), occurs)
        }),
    }
}
