//! Requests to the worker that reads and writes files.

use auscult_bridge::Service;
use auscult_core::Diagnostic;
use auscult_files_worker::{Files, Reply, Request};
use yew::{platform::spawn_local, prelude::*};

use crate::{
    widgets::files,
    worker::{Client, Stopped, use_client},
};

#[derive(Clone, PartialEq)]
pub struct Exchange {
    client: Client,
    pub problems: UseStateSetter<Vec<Diagnostic>>,
}

/// Refusals go to `problems`.
#[hook]
pub fn use_exchange(problems: UseStateSetter<Vec<Diagnostic>>) -> Exchange {
    Exchange { client: use_client(Files::WORKER), problems }
}

impl Exchange {
    pub fn ask(&self, request: &Request, then: impl FnOnce(Reply) + 'static) {
        let (reply, problems) =
            (self.client.ask::<Files>(request, None, Callback::noop()), self.problems.clone());
        spawn_local(async move {
            match reply.await {
                Ok(Reply::Refused(diagnostics)) => problems.set(diagnostics),
                Ok(reply) => then(reply),
                Err(Stopped::Cancelled) => {}
                Err(why) => problems.set(vec![Diagnostic::error("Files", why.to_string())]),
            }
        });
    }

    pub fn download(&self, request: &Request) {
        self.ask(request, |reply| {
            if let Reply::File(file) = reply {
                files::download(&file);
            }
        });
    }
}
