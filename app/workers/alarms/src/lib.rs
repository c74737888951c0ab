//! What the page can ask about an alarm sheet.

use auscult_alarms::{hearing::Hearing, model::Sheet, pairs, sheet};
use auscult_bridge::{Model, Service};
use auscult_core::{Budget, Diagnostic, Report};
use serde::{Deserialize, Serialize};

pub struct Alarms;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Request {
    Pairs(Model),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    /// See [`pairs::threats`].
    Pairs(Vec<Vec<Option<pairs::Threat>>>),
    Refused(Vec<Diagnostic>),
}

impl Service for Alarms {
    const WORKER: &'static str = "alarms";
    type Request = Request;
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

pub fn answer(request: Request, _: &Budget) -> Reply {
    let Request::Pairs(model) = request;
    let threats = || Ok(pairs::threats(&read(&model)?, &Hearing::from_options(&model.options)?));
    threats().map_or_else(Reply::Refused, Reply::Pairs)
}
