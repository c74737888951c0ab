//! The timeline of a schedule: a lane for each alarm, with the masked spans marked.

use std::{ops::Range, rc::Rc};

use auscult_alarms::{
    model::{Cycle, Micros, alarms_in, micros, seconds},
    replay::Span,
};
use plotters::{
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::Room;
use crate::widgets::plot::{Area, Drawn, Palette};

const LANE: i32 = 34;
const TOP: i32 = 6;
const AXIS: i32 = 38;
const RIGHT: i32 = 14;
/// The width of a character of the labels, roughly.
const CHARACTER: i32 = 7;

#[derive(Clone)]
pub struct Timeline {
    pub room: Rc<Room>,
    pub target: usize,
    pub schedule: Rc<Vec<Cycle>>,
    pub spans: Rc<Vec<Span>>,
    pub window: Range<Micros>,
    pub instant: Micros,
}

impl Timeline {
    /// The alarm of each lane, the target first.
    pub fn lanes(&self) -> Vec<usize> {
        [vec![self.target], alarms_in(&self.schedule)].concat()
    }

    pub fn height(&self) -> u32 {
        (TOP + LANE * self.lanes().len() as i32 + AXIS) as u32
    }

    pub fn colour(&self, palette: &Palette, alarm: usize) -> RGBColor {
        alarms_in(&self.schedule)
            .iter()
            .position(|&other| other == alarm)
            .map_or(palette.accent, |lane| palette.series(lane))
    }

    fn names_width(&self, width: i32) -> i32 {
        let longest = self
            .lanes()
            .iter()
            .map(|&alarm| self.room.sheet.alarms[alarm].name.chars().count())
            .max()
            .unwrap_or(0);
        (longest as i32 * CHARACTER + 16).min(width / 4)
    }

    pub fn micros_per_pixel(&self, width: i32) -> f64 {
        (self.window.end - self.window.start) as f64
            / f64::from((width - self.names_width(width) - RIGHT).max(1))
    }

    /// The time at a point of the canvas, and the alarm whose lane it is in.
    pub fn locate(&self, width: i32, x: i32, y: i32) -> (Micros, Option<usize>) {
        let time = self.window.start
            + (f64::from(x - self.names_width(width)) * self.micros_per_pixel(width)) as Micros;
        (
            time,
            usize::try_from((y - TOP).div_euclid(LANE))
                .ok()
                .and_then(|lane| self.lanes().get(lane).copied()),
        )
    }

    pub fn draw(&self, area: &Area, palette: &Palette) -> Drawn {
        let (width, lanes) = (area.dim_in_pixel().0 as i32, self.lanes());
        let (left, bottom, scale) = (
            self.names_width(width),
            TOP + LANE * lanes.len() as i32,
            self.micros_per_pixel(width),
        );
        let mut chart = ChartBuilder::on(area)
            .margin_top(TOP)
            .margin_left(left)
            .margin_right(RIGHT)
            .x_label_area_size(AXIS)
            .build_cartesian_2d(seconds(self.window.start)..seconds(self.window.end), 0.0..1.0)?;
        let tick = |time: &f64| seconds(micros(*time)).to_string();
        palette
            .mesh(&mut chart)
            .disable_y_mesh()
            .x_labels((width / 70) as usize)
            .x_label_formatter(&tick)
            .x_desc("seconds")
            .draw()?;
        let x = |time: Micros| {
            left + ((time.clamp(self.window.start, self.window.end) - self.window.start) as f64
                / scale)
                .round() as i32
        };
        let masked = || {
            self.spans
                .iter()
                .filter(|span| span.is_masked())
                .map(|span| (x(span.begin), x(span.end)))
        };
        for (from, to) in masked() {
            area.draw(&Rectangle::new(
                [(from, TOP), (to.max(from + 1), bottom)],
                palette.fails.mix(0.13).filled(),
            ))?;
        }
        for (lane, &index) in (0..).zip(&lanes) {
            let (alarm, middle, colour) = (
                &self.room.sheet.alarms[index],
                TOP + lane * LANE + LANE / 2,
                self.colour(palette, index),
            );
            let style = palette
                .font(if lane == 0 { palette.accent } else { palette.text })
                .pos(Pos::new(HPos::Right, VPos::Center));
            area.draw_text(
                &shortened(&alarm.name, (left - 10) / CHARACTER),
                &style,
                (left - 8, middle),
            )?;
            for cycle in [Cycle { start: 0, alarm: self.target }]
                .iter()
                .chain(&*self.schedule)
                .filter(|cycle| cycle.alarm == index)
            {
                area.draw(&PathElement::new(
                    [(x(cycle.start), middle), (x(cycle.start + alarm.length()), middle)],
                    colour.mix(0.6),
                ))?;
                for pulse in alarm.pulses().filter(|pulse| {
                    cycle.start + pulse.end > self.window.start
                        && cycle.start + pulse.begin < self.window.end
                }) {
                    let (from, to, label) = (
                        x(cycle.start + pulse.begin),
                        x(cycle.start + pulse.end),
                        format!("{:.0} Hz", pulse.tone.hz),
                    );
                    area.draw(&Rectangle::new(
                        [(from, middle - 10), ((to - 1).max(from + 1), middle + 10)],
                        colour.filled(),
                    ))?;
                    if lane > 0 && to - from > label.len() as i32 * CHARACTER {
                        let style =
                            palette.font(palette.surface).pos(Pos::new(HPos::Center, VPos::Center));
                        area.draw_text(&label, &style, ((from + to) / 2, middle + 1))?;
                    }
                }
            }
        }
        // Masked parts of the target are hatched as well as coloured.
        for (from, to) in masked() {
            let (top, foot) = (TOP + LANE / 2 - 10, TOP + LANE / 2 + 10);
            area.draw(&Rectangle::new(
                [(from, top), (to.max(from + 1), foot)],
                palette.fails.filled(),
            ))?;
            for y in (top + 4..foot).step_by(4) {
                area.draw(&PathElement::new([(from, y), (to, y)], palette.surface.mix(0.7)))?;
            }
        }
        let cursor = x(self.instant);
        area.draw(&PathElement::new([(cursor, TOP), (cursor, bottom)], palette.text))?;
        Ok(area.draw(&Polygon::new(
            [(cursor - 5, 0), (cursor + 5, 0), (cursor, TOP + 2)],
            palette.text.filled(),
        ))?)
    }
}

fn shortened(name: &str, most: i32) -> String {
    let most = most.max(2) as usize;
    if name.chars().count() <= most {
        name.to_owned()
    } else {
        name.chars().take(most - 1).chain(['…']).collect()
    }
}
