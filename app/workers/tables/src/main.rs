use auscult_bridge::{Checker, serve};
use auscult_tables_worker::{Session, Tables, check};

fn main() {
    let (checker, mut session) =
        (Checker { check, default_seconds: auscult_tables::DEFAULT_SECONDS }, Session::default());
    serve::<Tables>(Some(checker), move |request, budget| session.answer(request, budget));
}
