use auscult_bridge::{Checker, serve};
use auscult_pump_worker::{Refinement, answer, check};

fn main() {
    serve::<Refinement>(
        Some(Checker { check, default_seconds: auscult_bmethod::DEFAULT_SECONDS }),
        answer,
    );
}
