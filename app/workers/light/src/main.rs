use auscult_bridge::{Checker, serve};
use auscult_light_worker::{Light, answer, check};

fn main() {
    serve::<Light>(Some(Checker { check, default_seconds: auscult_csp::DEFAULT_SECONDS }), answer);
}
