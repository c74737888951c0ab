//! Opening and exporting projects.

use auscult_bridge::{Model, TextFile};
use auscult_core::{Diagnostic, Source};
use auscult_pump_worker::{Refinement, Reply, Request};
use yew::{platform::spawn_local, prelude::*};

use crate::{shell::Work, widgets::files, worker::Client};

#[derive(Clone, PartialEq)]
pub struct Transfer {
    pub work: Work,
    pub client: Client,
    pub problems: UseStateSetter<Vec<Diagnostic>>,
}

/// The page keeps a whole project in one file.
pub fn file_of(model: &Model) -> TextFile {
    model
        .files
        .first()
        .cloned()
        .unwrap_or_else(|| TextFile { name: "project.eventb".into(), text: String::new() })
}

impl Transfer {
    fn ask(&self, request: &Request, then: impl FnOnce(Reply) + 'static) {
        let (reply, problems) =
            (self.client.ask::<Refinement>(request, None, Callback::noop()), self.problems.clone());
        spawn_local(async move {
            match reply.await {
                Ok(Reply::Refused(diagnostics)) => problems.set(diagnostics),
                Ok(reply) => then(reply),
                Err(why) => problems.set(vec![Diagnostic::error("Files", why.to_string())]),
            }
        });
    }

    pub fn open(&self, sources: Vec<Source>) {
        let is_known = |source: &&Source| {
            ["eventb", "txt", "bum", "buc", "zip"].contains(&source.extension().as_str())
        };
        if let Some(other) = sources.iter().find(|source| !is_known(source)) {
            let error = Diagnostic::error(&other.name, "This is not an Event-B file.")
                .hint("Open .eventb text, a Rodin .zip, or .bum and .buc files.");
            return self.problems.set(vec![error]);
        }
        let (work, name) = (self.work.clone(), sources[0].name.clone());
        self.ask(&Request::Read(sources), move |reply| {
            let Reply::Text(text) = reply else { return };
            let file = TextFile { name: files::renamed(&name, "eventb"), text };
            work.select.emit(None);
            work.replace(
                Model { files: vec![file], ..Model::default() },
                format!("Opened {name}."),
            );
        });
    }

    pub fn exports(&self) -> Html {
        let (model, rodin) = (self.work.model.clone(), self.clone());
        let as_text = move |_| {
            let TextFile { name, mut text } = file_of(&model);
            // The form's values go last, where they override any in the text.
            text.extend(
                model
                    .options
                    .set
                    .iter()
                    .map(|(name, value)| format!("\n// auscult: {name} = {value}\n")),
            );
            files::download(&Source::new(name, text));
        };
        let as_rodin = move |_| {
            let name = files::renamed(&file_of(&rodin.work.model).name, "zip");
            rodin.ask(&Request::Rodin((*rodin.work.model).clone()), move |reply| {
                if let Reply::File(file) = reply {
                    files::download(&Source { name, ..file });
                }
            });
        };
        html! {
            <>
                <button onclick={as_text}>{ "Event-B text" }</button>
                <button onclick={as_rodin}>{ "Rodin project" }</button>
            </>
        }
    }
}
