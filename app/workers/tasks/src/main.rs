use auscult_bridge::{Checker, serve};
use auscult_tasks_worker::{Tasks, answer, check};

fn main() {
    serve::<Tasks>(
        Some(Checker { check, default_seconds: auscult_tasks::DEFAULT_SECONDS }),
        answer,
    );
}
