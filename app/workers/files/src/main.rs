use auscult_files_worker::{Files, answer};

fn main() {
    auscult_bridge::serve::<Files>(None, answer);
}
