//! A recording as it was understood, drawn over its spectrogram, before it joins the sheet.

use std::rc::Rc;

use auscult_alarms::{
    hearing::sines,
    model::seconds,
    recording::{LEVELS, Recording},
};
use auscult_core::wording;
use plotters::prelude::*;
use yew::prelude::*;

use super::{draft::Draft, picture};
use crate::{
    shell::Work,
    widgets::{
        fields::Number,
        plot::{Area, Draw, Drawn, Palette, Plot},
    },
};

/// Fainter parts of the spectrogram are left blank.
const FAINTEST: u8 = 24;
/// Any level will do for what is shown before the measured one is given.
const NOMINAL_DB: f64 = 100.0;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub work: Work,
    pub recording: Rc<Recording>,
    pub on_done: Callback<()>,
}

#[component]
pub fn Import(props: &Props) -> Html {
    let level = use_state(|| None);
    let draw = use_memo(props.recording.clone(), |recording| {
        let recording = recording.clone();
        Draw::new(move |area, palette| draw(&recording, area, palette))
    });
    use_effect_with(props.recording.clone(), |_| {
        gloo::utils::window().scroll_to_with_x_and_y(0.0, 0.0)
    });
    let alarm = props.recording.at_level(level.unwrap_or(NOMINAL_DB));
    let harmonics = alarm.pulses().map(|pulse| pulse.tone.partials.len()).max().unwrap_or_default();
    let found = format!(
        "{} at {}, with up to {}.",
        wording::count(alarm.pulses().count(), "pulse"),
        picture::pitches(&alarm),
        wording::count(harmonics, "further partial")
    );
    let last_pause = seconds(alarm.length() - alarm.burst_end());
    let (work, set_level, forget, name) =
        (props.work.clone(), level.setter(), level.setter(), alarm.name.clone());
    let add = props.on_done.reform(move |_| {
        let mut draft = Draft::of(&work.model);
        draft.add_alarm(alarm.clone());
        work.replace(
            draft.put_in(&work.model),
            format!("Added {} at the end of the list.", alarm.name),
        );
        forget.set(None);
    });
    html! {
        <div class="card padded stack recording" role="group" aria-label="Recording">
            <h2>{ "Recording: " }{ name }</h2>
            <p role="status">{ &found }</p>
            <Plot height=220 label={format!("Spectrogram. {found}")} draw={(*draw).clone()} />
            <p class="hint">{ format!("Boxes mark the fundamentals, and lines the other partials. The {last_pause} s of quiet at the end become the pause before the alarm repeats: correct it afterwards if the device waits longer.") }</p>
            <div class="fields wide">
                <Number label="Measured level of the loudest pulse (dB SPL)" value={*level} range={LEVELS} on_change={move |db| set_level.set(db)} />
            </div>
            <div class="row">
                <button class="primary" disabled={level.is_none()} onclick={add}>{ "Add to the sheet" }</button>
                <button onclick={props.on_done.reform(drop)}>{ "Discard" }</button>
            </div>
        </div>
    }
}

fn draw(recording: &Recording, area: &Area, palette: &Palette) -> Drawn {
    let (alarm, picture) = (recording.at_level(NOMINAL_DB), &recording.picture);
    let highest = alarm
        .pulses()
        .flat_map(|pulse| sines(&alarm, pulse.tone))
        .map(|sine| sine.hz)
        .fold(0.0, f64::max);
    let top = (highest * 1.3).max(1000.0).min(
        picture.top_hz.max(alarm.pulses().map(|pulse| pulse.tone.hz * 1.1).fold(0.0, f64::max)),
    );
    let mut chart = ChartBuilder::on(area)
        .margin_top(8)
        .margin_right(14)
        .x_label_area_size(38)
        .y_label_area_size(56)
        .build_cartesian_2d(0.0..picture.seconds, 0.0..top)?;
    palette
        .mesh(&mut chart)
        .disable_mesh()
        .x_labels(7)
        .y_labels(5)
        .y_label_formatter(&|hz| format!("{hz:.0}"))
        .x_desc("seconds")
        .y_desc("Hz")
        .draw()?;
    let width = picture.seconds / picture.columns.len() as f64;
    for (column, powers) in (0..).map(f64::from).zip(&picture.columns) {
        let height = picture.top_hz / powers.len() as f64;
        let cells = (0..)
            .map(f64::from)
            .zip(powers)
            .filter(|&(row, &power)| power > FAINTEST && (row + 1.0) * height <= top);
        chart.draw_series(cells.map(|(row, &power)| {
            Rectangle::new(
                [(column * width, row * height), ((column + 1.0) * width, (row + 1.0) * height)],
                palette.muted.mix((f64::from(power) / 255.0).powi(2)).filled(),
            )
        }))?;
    }
    for pulse in alarm.pulses() {
        let (begin, end, hz) = (
            seconds(recording.lead_in + pulse.begin),
            seconds(recording.lead_in + pulse.end),
            pulse.tone.hz,
        );
        chart.draw_series([Rectangle::new(
            [(begin, (hz - top / 40.0).max(0.0)), (end, hz + top / 40.0)],
            palette.fails.stroke_width(2),
        )])?;
        let partials = sines(&alarm, pulse.tone).skip(1).filter(|sine| sine.hz < top);
        chart.draw_series(
            partials
                .map(|sine| PathElement::new([(begin, sine.hz), (end, sine.hz)], palette.fails)),
        )?;
    }
    Ok(())
}
