use auscult_alarms_worker::{Alarms, answer, check};
use auscult_bridge::{Checker, serve};

fn main() {
    serve::<Alarms>(
        Some(Checker { check, default_seconds: auscult_alarms::DEFAULT_SECONDS }),
        answer,
    );
}
