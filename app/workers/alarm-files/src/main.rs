use auscult_alarm_files_worker::{AlarmFiles, answer};

fn main() {
    auscult_bridge::serve::<AlarmFiles>(None, answer);
}
