//! Past sessions, kept in this browser as the sheet that is exported.

use auscult_core::cells::{self, Rows};

const KEY: &str = "auscult-light-sessions";
pub const HEADINGS: [&str; 7] =
    ["Started (UTC)", "Controller", "Planned (s)", "Maximum", "Ramp (s)", "Confirmed (s)", "End"];

fn storage() -> Option<web_sys::Storage> {
    gloo::utils::window().local_storage().ok()?
}

/// The headings, then the sessions, newest first.
pub fn load() -> Rows {
    let saved = storage().and_then(|storage| cells::read(KEY, &storage.get_item(KEY).ok()??).ok());
    saved.filter(|rows| !rows.is_empty()).unwrap_or_else(|| vec![HEADINGS.map(String::from).into()])
}

/// Adds a session, or replaces the one with the same start. Gives whether it was saved.
pub fn save(row: Vec<String>) -> bool {
    let mut rows = load();
    match rows.iter_mut().find(|old| old.first() == row.first()) {
        Some(old) => *old = row,
        None => rows.insert(1, row),
    }
    storage().is_some_and(|storage| storage.set_item(KEY, &cells::write(rows)).is_ok())
}
