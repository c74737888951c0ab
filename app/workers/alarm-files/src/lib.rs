//! Reading and writing the files of the alarms tool.

use auscult_alarms::{
    model::Sheet,
    recording::{self, Recording},
    sheet,
};
use auscult_bridge::Service;
use auscult_core::{Budget, Diagnostic, Source, cells::Rows};
use serde::{Deserialize, Serialize};

pub struct AlarmFiles;

#[derive(Serialize, Deserialize)]
pub enum Request {
    Read(Vec<Source>),
    Import(Source),
    Workbook { name: String, rows: Rows },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Sheet(Sheet),
    Recording(Box<Recording>),
    File(Source),
    Refused(Vec<Diagnostic>),
}

impl Service for AlarmFiles {
    const WORKER: &'static str = "alarm-files";
    type Request = Request;
    type Reply = Reply;
}

pub fn answer(request: Request, _: &Budget) -> Reply {
    let reply = match request {
        Request::Read(sources) => sheet::read(&sources, None).map(Reply::Sheet),
        Request::Import(source) => recording::import(&source)
            .map(|found| Reply::Recording(Box::new(found)))
            .map_err(Vec::from),
        Request::Workbook { name, rows } => sheet::to_workbook(&rows)
            .map(|bytes| Reply::File(Source { name, bytes }))
            .map_err(Vec::from),
    };
    reply.unwrap_or_else(Reply::Refused)
}
