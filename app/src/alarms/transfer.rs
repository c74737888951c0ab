//! Opening and exporting sheets.

use auscult_alarm_files_worker::{AlarmFiles, Reply, Request};
use auscult_alarms::{
    recording::{self, Recording},
    sheet,
};
use auscult_bridge::{Model, TextFile};
use auscult_core::{Diagnostic, Source, cells, wording};
use yew::{platform::spawn_local, prelude::*};

use super::draft::Draft;
use crate::{shell::Work, widgets::files, worker::Client};

#[derive(Clone, PartialEq)]
pub struct Transfer {
    pub work: Work,
    pub client: Client,
    pub on_recording: Callback<Box<Recording>>,
    pub problems: UseStateSetter<Vec<Diagnostic>>,
}

impl Transfer {
    /// Downloads a file that comes back, shows a refusal, and hands any other reply to `then`.
    pub fn ask(&self, request: &Request, then: impl FnOnce(Reply) + 'static) {
        let (reply, problems) =
            (self.client.ask::<AlarmFiles>(request, None, Callback::noop()), self.problems.clone());
        spawn_local(async move {
            match reply.await {
                Ok(Reply::File(file)) => files::download(&file),
                Ok(Reply::Refused(diagnostics)) => problems.set(diagnostics),
                Ok(reply) => then(reply),
                Err(why) => problems.set(vec![Diagnostic::error("Files", why.to_string())]),
            }
        });
    }

    /// Recordings are offered for adding to the sheet; other files take its place.
    pub fn open(&self, sources: Vec<Source>) {
        let (recordings, sources): (Vec<Source>, Vec<Source>) =
            sources.into_iter().partition(recording::is_one);
        for source in recordings {
            let on_recording = self.on_recording.clone();
            self.ask(&Request::Import(source), move |reply| {
                if let Reply::Recording(recording) = reply {
                    on_recording.emit(recording);
                }
            });
        }
        if !sources.is_empty() {
            self.open_sheets(sources);
        }
    }

    fn open_sheets(&self, sources: Vec<Source>) {
        let (Self { work, problems, .. }, name) = (self.clone(), sources[0].name.clone());
        self.ask(&Request::Read(sources), move |reply| {
            let Reply::Sheet(sheet) = reply else { return };
            let file = TextFile {
                name: files::renamed(&name, "csv"),
                text: cells::write(sheet::to_rows(&sheet)),
            };
            let announcement =
                format!("Opened {} from {name}.", wording::count(sheet.alarms.len(), "alarm"));
            work.select.emit(None);
            work.replace(
                Model { files: vec![file], options: work.model.options.clone() },
                announcement,
            );
            problems.set(sheet.warnings);
        });
    }

    pub fn open_pasted(&self, text: String) {
        self.open(vec![Source::new("pasted cells", text)]);
    }

    /// The cells go out as they stand, errors and all, so that unfinished work can be saved too.
    pub fn exports(&self) -> Html {
        let model = self.work.model.clone();
        let name = move |extension| {
            files::renamed(model.files.first().map_or("alarms", |file| &file.name), extension)
        };
        let (csv, workbook, csv_name, workbook_name) =
            (self.clone(), self.clone(), name("csv"), name("xlsx"));
        let rows = |transfer: &Self| Draft::of(&transfer.work.model).rows();
        html! {
            <>
                <button onclick={move |_| files::download(&Source::new(&csv_name, cells::write_file(rows(&csv))))}>{ "Sheet as CSV" }</button>
                <button onclick={move |_| workbook.ask(&Request::Workbook { name: workbook_name.clone(), rows: rows(&workbook) }, drop)}>{ "Sheet as XLSX" }</button>
            </>
        }
    }
}
