//! The sheet as the grid holds it: cells of text, which may be wrong while they are being typed.

use auscult_alarms::{
    model::{Alarm, Sheet},
    sheet::{self, COLUMNS},
};
use auscult_bridge::{Model, TextFile};
use auscult_core::{Place, cells};

pub const NAME: usize = 0;
pub const FREQUENCY: usize = 1;
pub const LEVEL: usize = 2;
pub const LENGTH: usize = 3;
pub const DEVICE: usize = 4;
pub const PRIORITY: usize = 5;
pub const DISTANCE: usize = 6;
pub const HARMONICS: usize = 7;
/// The columns that belong to a step, from left to right. The others stand on an alarm's first row.
pub const STEP_COLUMNS: [usize; 4] = [FREQUENCY, LEVEL, LENGTH, HARMONICS];

pub type Row = [String; COLUMNS.len()];

/// Each alarm has at least one row, and only the first has a name.
#[derive(Clone, Default, PartialEq)]
pub struct Draft {
    pub alarms: Vec<Vec<Row>>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Cell {
    pub alarm: usize,
    pub step: usize,
    pub column: usize,
}

impl Cell {
    pub fn id(self) -> String {
        format!("cell-{}-{}-{}", self.alarm, self.step, self.column)
    }
}

fn step(hz: &str, db: &str, seconds: &str) -> Row {
    ["", hz, db, seconds, "", "", "", ""].map(String::from)
}

pub fn is_pause(row: &Row) -> bool {
    row[FREQUENCY].trim() == "0"
}

impl Draft {
    /// From rows under [`COLUMNS`], or under the first few of them.
    pub fn from_rows(rows: &[Vec<String>]) -> Self {
        let mut alarms: Vec<Vec<Row>> = Vec::new();
        for cells in rows.iter().skip(1) {
            let row: Row =
                std::array::from_fn(|column| cells.get(column).cloned().unwrap_or_default());
            match alarms.last_mut() {
                Some(alarm) if row[NAME].is_empty() => alarm.push(row),
                _ => alarms.push(vec![row]),
            }
        }
        Self { alarms }
    }

    pub fn of(model: &Model) -> Self {
        let rows = model.files.first().and_then(|file| cells::read(&file.name, &file.text).ok());
        Self::from_rows(&rows.unwrap_or_default())
    }

    pub fn rows(&self) -> cells::Rows {
        sheet::titled(self.alarms.concat())
    }

    /// `model` with this sheet in place of its own.
    pub fn put_in(&self, model: &Model) -> Model {
        let name = model.files.first().map_or("alarms.csv", |file| &file.name).to_owned();
        Model {
            files: vec![TextFile { name, text: cells::write(self.rows()) }],
            options: model.options.clone(),
        }
    }

    pub fn cell_at(&self, place: &Place) -> Option<Cell> {
        let mut cells = self
            .alarms
            .iter()
            .enumerate()
            .flat_map(|(alarm, rows)| (0..rows.len()).map(move |step| (alarm, step)));
        let (alarm, step) = cells.nth((place.line as usize).checked_sub(2)?)?;
        Some(Cell { alarm, step, column: place.column as usize - 1 })
    }

    /// Whether `alarm` could be called `name`. A blank or repeated one would merge it with its neighbour.
    pub fn allows_name(&self, alarm: usize, name: &str) -> bool {
        let is_taken = self
            .alarms
            .iter()
            .enumerate()
            .any(|(other, rows)| other != alarm && rows[0][NAME].trim() == name.trim());
        !name.trim().is_empty() && !is_taken
    }

    /// Adds an alarm at the end, with a number after its name if that is taken.
    pub fn add(&mut self, mut rows: Vec<Row>) {
        let wanted = rows[0][NAME].clone();
        let mut names =
            [wanted.clone()].into_iter().chain((2..).map(|number| format!("{wanted} {number}")));
        rows[0][NAME] = names.find(|name| self.allows_name(usize::MAX, name)).unwrap_or(wanted);
        self.alarms.push(rows);
    }

    pub fn add_alarm(&mut self, alarm: Alarm) {
        let sheet = Sheet { alarms: vec![alarm], warnings: Vec::new() };
        Self::from_rows(&sheet::to_rows(&sheet)).alarms.into_iter().for_each(|rows| self.add(rows));
    }

    pub fn add_plain_alarm(&mut self) {
        let mut rows = vec![
            step("440", "70", "0.2"),
            step("0", "0", "0.2"),
            step("440", "70", "0.2"),
            step("0", "0", "5"),
        ];
        rows[0][NAME] = "New alarm".into();
        self.add(rows);
    }

    /// Adds a tone or a pause after `after`, like the last one of its kind.
    pub fn insert_step(&mut self, alarm: usize, after: usize, pause: bool) {
        let rows = &mut self.alarms[alarm];
        let mut new = if pause { step("0", "0", "0.1") } else { step("440", "70", "0.2") };
        if let Some(like) = rows[..=after].iter().rfind(|row| is_pause(row) == pause) {
            STEP_COLUMNS.iter().for_each(|&column| new[column].clone_from(&like[column]));
        }
        rows.insert(after + 1, new);
    }

    pub fn remove_step(&mut self, alarm: usize, index: usize) {
        let rows = &mut self.alarms[alarm];
        if rows.len() > 1 {
            let mut removed = rows.remove(index);
            for column in [NAME, DEVICE, PRIORITY, DISTANCE].into_iter().filter(|_| index == 0) {
                rows[0][column] = std::mem::take(&mut removed[column]);
            }
        }
    }

    /// Writes a block of cells from `corner` rightwards and down, adding rows as needed.
    pub fn paste(&mut self, corner: Cell, block: &[Vec<String>]) {
        let rows = &mut self.alarms[corner.alarm];
        rows.resize(rows.len().max(corner.step + block.len()), step("", "", ""));
        for (row, cells) in rows[corner.step..].iter_mut().zip(block) {
            for (&column, text) in
                STEP_COLUMNS.iter().skip_while(|&&column| column != corner.column).zip(cells)
            {
                row[column] = text.trim().to_owned();
            }
        }
    }

    /// Raises every tone of an alarm whose level is a plain number.
    pub fn raise(&mut self, alarm: usize, by_db: f64) {
        for row in self.alarms[alarm].iter_mut().filter(|row| !is_pause(row)) {
            let level =
                row[LEVEL].trim().replace(',', ".").parse::<f64>().ok().filter(|&db| db > 0.0);
            row[LEVEL] = level.map_or(row[LEVEL].clone(), |db| {
                (((db + by_db).max(1.0) * 1e6).round() / 1e6).to_string()
            });
        }
    }
}
