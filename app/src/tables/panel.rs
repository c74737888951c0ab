//! The isolette's front panel. It only sets inputs and shows outputs: the tables decide everything.

use auscult_tables::view::{Domain, Outline, Role};
use auscult_tables_worker::Plant;
use plotters::prelude::*;
use yew::prelude::*;

use super::{
    bench::{Bench, Motion, State},
    simulator::{remarks, transport},
    sound::Buzzer,
};
use crate::widgets::{
    dom,
    plot::{Draw, Plot},
};

const SET_POINTS: [(&str, &str); 4] = [
    ("m_al", "Alarm low"),
    ("m_dl", "Desired low"),
    ("m_dh", "Desired high"),
    ("m_ah", "Alarm high"),
];
const OUTPUTS: [&str; 5] = ["c_md", "c_hc", "c_al", "c_td", "c_ms"];
const PLOTTED_TICKS: usize = 1_800;
const PLOTTED_POINTS: usize = 300;

/// Whether a spec has the isolette's variables.
pub fn fits(outline: &Outline) -> bool {
    let has = |name: &str, role: Role| {
        outline.variables.iter().any(|variable| variable.name == name && variable.role == role)
    };
    let mut inputs = SET_POINTS.into_iter().map(|(name, _)| name).chain(["m_tm", "m_st", "m_sw"]);
    inputs.all(|name| has(name, Role::Monitored))
        && OUTPUTS.into_iter().all(|name| has(name, Role::Controlled))
}

/// A control takes effect at once: a panel that is not running takes one tick.
fn operate(bench: &Bench, change: impl FnOnce(&mut State)) {
    bench.change(change);
    if !matches!(bench.state().motion, Motion::Running { .. }) {
        bench.pause();
        bench.step(1, true);
    }
}

fn setter<Event>(bench: &Bench, name: &'static str, value: String) -> Callback<Event> {
    bench.on(move |bench, _| {
        operate(bench, |state| drop(state.inputs.insert(name.into(), value.clone())))
    })
}

pub fn view(bench: &Bench) -> Html {
    let state = bench.state();
    let shown = |name: &str| state.value_at(state.at, name).unwrap_or_default().to_owned();
    let is_on = state.inputs.get("m_sw").is_some_and(|value| value == "true");
    let lamp = |name: &'static str, title: &'static str| {
        let is_lit = shown(name) == "true";
        html! { <div class={classes!("lamp", name, is_lit.then_some("on"))} data-variable={name}><i />{ title }{ if is_lit { " on" } else { " off" } }</div> }
    };
    let fault = |title: &'static str, flag: fn(&mut Plant) -> &mut bool| {
        let onchange = bench.on(move |bench, event: Event| {
            operate(bench, |state| *flag(&mut state.plant) = dom::is_checked(&event))
        });
        html! { <label class="inline"><input type="checkbox" checked={*flag(&mut state.plant.clone())} {onchange} />{ title }</label> }
    };
    let display = shown("c_td");
    html! {
        <div class="simulator">
            { transport(bench, true) }
            <div class="isolette" role="group" aria-label="Isolette front panel">
                <div class="screen">
                    <span class="reading" data-variable="c_td">{ if display == "0" { "– –" } else { &display } }<small>{ "°F" }</small></span>
                    <dl>
                        <dt>{ "Mode" }</dt><dd data-variable="c_md">{ shown("c_md") }</dd>
                        <dt>{ "Message" }</dt><dd data-variable="c_ms">{ shown("c_ms").replace('_', " ") }</dd>
                    </dl>
                </div>
                <div class="lamps">
                    { lamp("c_hc", "Heater") }
                    { lamp("c_al", "Alarm") }
                    <button class="power" role="switch" aria-checked={is_on.to_string()} onclick={setter(bench, "m_sw", (!is_on).to_string())}><i />{ "Power" }</button>
                </div>
                <div class="set-points">{ for SET_POINTS.map(|(name, title)| set_point(bench, name, title)) }</div>
            </div>
            { remarks(bench) }
            <div class="row faults" role="group" aria-label="Faults">
                { fault("Sensor failure", |plant| &mut plant.sensor_failed) }
                { fault("Open lid", |plant| &mut plant.lid_open) }
                { fault("Stuck heater", |plant| &mut plant.heater_stuck) }
                <Buzzer is_on={shown("c_al") == "true" && state.motion != Motion::Paused} />
            </div>
            { plot(&state) }
        </div>
    }
}

fn set_point(bench: &Bench, name: &'static str, title: &'static str) -> Html {
    let state = bench.state();
    let value: f64 =
        state.inputs.get(name).and_then(|value| value.parse().ok()).unwrap_or_default();
    let (low, high) = match state
        .outline
        .variables
        .iter()
        .find(|variable| variable.name == name)
        .map(|variable| &variable.domain)
    {
        Some(Domain::Number { limits: Some(limits), .. }) => *limits,
        _ => (f64::MIN, f64::MAX),
    };
    let key = |verb: &str, sign: &'static str, next: f64| {
        let is_allowed = (low..=high).contains(&next);
        let onclick = is_allowed.then(|| setter(bench, name, next.to_string()));
        html! { <button aria-label={format!("{verb} {}", title.to_lowercase())} aria-disabled={(!is_allowed).to_string()} {onclick}>{ sign }</button> }
    };
    html! {
        <div class="set-point">
            <span>{ title }</span>
            { key("Lower", "−", value - 1.0) }<strong data-variable={name}>{ value }</strong>{ key("Raise", "+", value + 1.0) }
        </div>
    }
}

fn plot(state: &State) -> Html {
    let first = state.at.saturating_sub(PLOTTED_TICKS);
    let stride = ((state.at - first) / PLOTTED_POINTS).max(1);
    let ticks: Vec<usize> =
        (first.next_multiple_of(stride)..state.at).step_by(stride).chain([state.at]).collect();
    let seconds = state.outline.tick_seconds;
    let series = |value: &dyn Fn(usize) -> Option<f64>| -> Vec<(f64, f64)> {
        ticks.iter().filter_map(|&tick| Some((tick as f64 * seconds, value(tick)?))).collect()
    };
    let air = series(&|tick| state.air_at(tick));
    let limits =
        SET_POINTS.map(|(name, _)| series(&|tick| state.value_at(tick, name)?.parse().ok()));
    let heating = series(&|tick| Some(f64::from(state.value_at(tick, "c_hc")? == "true")));
    let span = first as f64 * seconds
        ..state.at.max(state.ticks.len().saturating_sub(1).min(first + PLOTTED_TICKS)).max(4)
            as f64
            * seconds;
    let temperatures = || air.iter().chain(limits.iter().flatten()).map(|point| point.1);
    let (low, high) =
        (temperatures().fold(95.0, f64::min) - 1.5, temperatures().fold(100.0, f64::max) + 0.5);
    let now = format!("Air {:.1} °F", state.air_at(state.at).unwrap_or_default());
    let draw = Draw::new(move |area, palette| {
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(16)
            .x_label_area_size(34)
            .y_label_area_size(34)
            .build_cartesian_2d(span.clone(), low..high)?;
        let whole =
            |value: &f64| if value.fract() == 0.0 { format!("{value:.0}") } else { String::new() };
        palette
            .mesh(&mut chart)
            .x_labels(6)
            .y_labels(6)
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .x_desc("seconds")
            .draw()?;
        for (limit, colour) in
            limits.iter().zip([palette.fails, palette.muted, palette.muted, palette.fails])
        {
            let stairs =
                limit.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]);
            chart.draw_series(LineSeries::new(
                stairs.chain(limit.last().into_iter().flat_map(|&last| [last, (span.end, last.1)])),
                colour,
            ))?;
        }
        let bar = |pair: &[(f64, f64)]| {
            Rectangle::new(
                [(pair[0].0, low), (pair[1].0, low + (high - low) / 25.0)],
                palette.series(1).filled(),
            )
        };
        chart.draw_series(heating.windows(2).filter(|pair| pair[0].1 > 0.0).map(bar))?;
        chart.draw_series(LineSeries::new(air.iter().copied(), palette.accent.stroke_width(2)))?;
        chart
            .draw_series(air.last().map(|&point| Circle::new(point, 4, palette.accent.filled())))?;
        Ok(())
    });
    html! {
        <figure class="temperature card padded">
            <Plot {draw} height=210 label={format!("Temperature over time, between the set points. {now}.")} />
            <figcaption>
                <strong class="air">{ now }</strong>
                <span class="desired">{ "Desired range (inner lines)" }</span>
                <span class="limits">{ "Alarm limits (outer lines)" }</span>
                <span class="heating">{ "Heating (bar)" }</span>
            </figcaption>
        </figure>
    }
}
