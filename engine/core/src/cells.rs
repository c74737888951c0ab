//! Delimited text as spreadsheets save it, and as they can safely open it.

use crate::{Diagnostic, Place};

pub const MAX_ROWS: usize = 200_000;
pub const MAX_COLUMNS: usize = 4_096;

/// Rows of cells. Blank rows are kept, so an index is the row that a spreadsheet shows.
pub type Rows = Vec<Vec<String>>;

/// Splits text at tabs, semicolons or commas, whichever it uses, and undoes the guard of [`write`].
pub fn read(file: &str, text: &str) -> Result<Rows, Diagnostic> {
    let (delimiter, text) = match text.split_once('\n') {
        // Excel's own way to name the delimiter; it does not show this line as a row.
        Some((first, rest))
            if first.len() == 5 && first.to_ascii_lowercase().starts_with("sep=") =>
        {
            (first.as_bytes()[4], rest)
        }
        _ => (guess_delimiter(text), text),
    };
    let mut rows = Rows::new();
    let mut reader = reader(text, delimiter);
    let mut record = csv::StringRecord::new();
    let mut end = 0;
    while reader
        .read_record(&mut record)
        .map_err(|error| Diagnostic::error(file, error.to_string()))?
    {
        let raw = &text[end..reader.position().byte() as usize];
        end += raw.len();
        let blank_rows = raw.len() - raw.trim_start_matches('\n').len();
        if rows.len() + blank_rows >= MAX_ROWS || record.len() > MAX_COLUMNS {
            let message =
                format!("The sheet is past the limit of {MAX_ROWS} rows or {MAX_COLUMNS} columns.");
            return Err(Diagnostic::error(file, message));
        }
        rows.resize(rows.len() + blank_rows, Vec::new());
        // A quote that never closes swallows the rest of the file into one cell.
        let last = record.iter().next_back().unwrap_or_default();
        if end == text.len() && last.contains('\n') && raw.matches('"').count() % 2 == 1 {
            let unclosed = Diagnostic::error(file, "A quotation mark opens here and never closes.");
            return Err(unclosed.at(Place::in_sheet(rows.len(), record.len() - 1)));
        }
        rows.push(record.iter().map(|cell| unguard(cell).to_owned()).collect());
    }
    Ok(rows)
}

/// Comma-separated text in which no cell can be taken for a formula.
pub fn write<Row: AsRef<[String]>>(rows: impl IntoIterator<Item = Row>) -> String {
    let mut text = String::new();
    for row in rows {
        let cells: Vec<String> = row.as_ref().iter().map(|cell| escape(cell)).collect();
        text.push_str(&cells.join(","));
        text.push('\n');
    }
    text
}

/// [`write`] for a file: Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without.
pub fn write_file<Row: AsRef<[String]>>(rows: impl IntoIterator<Item = Row>) -> Vec<u8> {
    let text = write(rows);
    if text.is_ascii() { text.into_bytes() } else { format!("\u{feff}{text}").into_bytes() }
}

fn escape(cell: &str) -> String {
    let guard = if needs_guard(cell) { "'" } else { "" };
    if cell.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", cell.replace('"', "\"\""))
    } else {
        format!("{guard}{cell}")
    }
}

/// Apostrophes are looked through, so that a cell which starts with its own guard comes back whole.
fn needs_guard(cell: &str) -> bool {
    let bare = cell.trim_start_matches('\'');
    let is_number = bare.parse::<f64>().is_ok_and(f64::is_finite);
    !is_number
        && (bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@']))
}

fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// The delimiter that splits the most rows. Decimal commas also split rows, but never a header, so commas lose ties.
fn guess_delimiter(text: &str) -> u8 {
    let head = &text[..text.floor_char_boundary(64 << 10)];
    let rows_split_by = |delimiter: &u8| {
        let widths: Vec<usize> =
            reader(head, *delimiter).byte_records().flatten().map(|row| row.len()).collect();
        (
            widths.iter().filter(|&&width| width > 2).count(),
            widths.iter().filter(|&&width| width > 1).count(),
        )
    };
    [b',', b';', b'\t'].into_iter().max_by_key(rows_split_by).unwrap_or(b',')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_delimiter_is_found() {
        for text in ["a,b,c\n1,2,3", "a;b;c\n1;2;3", "a\tb\tc\n1\t2\t3", "sep=|\na|b|c\n1|2|3"] {
            assert_eq!(read("f", text).unwrap(), [["a", "b", "c"], ["1", "2", "3"]], "{text}");
        }
        assert_eq!(
            read("f", "Ward 4, east, new\na;b;c\n1,5;2,5;3,5\n").unwrap()[2],
            ["1,5", "2,5", "3,5"]
        );
    }

    #[test]
    fn blank_rows_keep_their_numbers() {
        let rows = read("f", "\na,b\n\n\n\"c\nd\",e\nf,g\n").unwrap();
        assert_eq!(rows.iter().map(Vec::len).collect::<Vec<_>>(), [0, 2, 0, 0, 2, 2]);
    }

    #[test]
    fn an_unclosed_quote_names_its_cell() {
        let error = read("f", "a,b,c\n1,\"2,3\n4,5,6\n").unwrap_err();
        assert_eq!(error.place.unwrap().cell.as_deref(), Some("B2"));
    }

    #[test]
    fn formulas_are_written_as_text_and_numbers_are_not() {
        let row = ["=1+1", "@x", "-3.5", "-a", "plain"].map(String::from);
        assert_eq!(write([row]), "'=1+1,'@x,-3.5,'-a,plain\n");
    }

    proptest! {
        #[test]
        fn what_is_written_reads_back(rows in prop::collection::vec(prop::collection::vec("['=+a1;,\" \n-]{0,4}", 3), 1..4)) {
            let rows = [vec![vec!["x".to_owned(); 3]], rows].concat();
            prop_assert_eq!(read("f", &format!("sep=,\n{}", write(&rows))).unwrap(), rows);
        }
    }
}
