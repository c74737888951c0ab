//! What the page can ask about an alarm sheet.

use auscult_alarms::{
    cases, chance,
    cure::{self, Wishes},
    hearing::Hearing,
    model::{Extent, Sheet},
    pairs, sheet,
};
use auscult_bridge::{Model, Service};
use auscult_core::{Budget, Diagnostic, Report};
use serde::{Deserialize, Serialize};

pub struct Alarms;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Pairs,
    Chances,
    Cases { target: usize, extent: Extent },
    Cure(Wishes),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Pairs(Vec<Vec<Option<pairs::Threat>>>),
    Chances(Vec<[chance::Estimate; 2]>),
    Cases(cases::Cases),
    Cure(cure::Proposal),
    Refused(Vec<Diagnostic>),
}

impl Service for Alarms {
    const WORKER: &'static str = "alarms";
    type Request = (Model, Question);
    type Reply = Reply;
}

/// The page keeps all of a room's alarms in one file.
pub fn read(model: &Model) -> Result<Sheet, Vec<Diagnostic>> {
    let (name, text) =
        model.files.first().map_or(("alarms.csv", ""), |file| (&file.name, &file.text));
    sheet::read_text(name, text)
}

pub fn check(model: &Model, budget: &Budget) -> Report {
    auscult_alarms::analyse(read(model), &model.options, budget)
}

pub fn answer((model, question): (Model, Question), budget: &Budget) -> Reply {
    let reply = || {
        let (sheet, hearing) = (read(&model)?, Hearing::from_options(&model.options)?);
        Ok(match question {
            Question::Pairs => Reply::Pairs(pairs::threats(&sheet, &hearing)),
            Question::Chances => Reply::Chances(chance::estimate(&sheet, &hearing, budget)),
            Question::Cases { target, extent } => {
                Reply::Cases(cases::list(&sheet, &hearing, target, extent, budget))
            }
            Question::Cure(wishes) => Reply::Cure(cure::propose(&sheet, &hearing, &wishes, budget)),
        })
    };
    reply().unwrap_or_else(Reply::Refused)
}
