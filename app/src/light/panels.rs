//! The four channels: their controls, their panels as the controller reports them, and their waveforms.

use auscult_luxamet::{
    PWM_PERIOD_MICROSECONDS,
    wire::{CHANNELS, Command, Setting, State},
};
use yew::prelude::*;

use super::link::{Link, Peer};
use crate::widgets::{dom, fields};

/// Three periods, each 255 units wide.
fn waveform(duty: u8) -> String {
    match duty {
        0 => "M0 90H765".into(),
        255 => "M0 10H765".into(),
        _ => format!("M0 90{}", format!("V10h{duty}V90h{}", 255 - duty).repeat(3)),
    }
}

fn channel(link: &Link, state: &State, at: usize) -> Html {
    let (connection, output, confirmed) = (link.get(), state.output(at), state.settings[at]);
    let wish = |command| {
        if let Command::Set(channel, it) = command { (channel == at).then_some(it) } else { None }
    };
    let asked = connection.host.unconfirmed().filter_map(wish).last().unwrap_or(confirmed);
    let (slider, switch, presser, number) = (link.clone(), link.clone(), link.clone(), at + 1);
    let oninput = move |event: InputEvent| {
        slider.ask(Command::Set(
            at,
            Setting { level: dom::value(&event).parse().unwrap_or(0), ..asked },
        ));
    };
    let on_mode = Callback::from(move |is_trigger| {
        switch.ask(Command::Set(at, Setting { is_trigger, ..asked }))
    });
    let duty = f64::from(output) / 255.0;
    html! {
        <section class="card channel-card" aria-label={format!("Channel {number}")}>
            <h3>{ format!("Channel {number}") }<span class="output">{ if output == 0 { "Dark".into() } else { format!("On at {output}") } }</span></h3>
            <svg class="panel" viewBox="0 0 120 40" aria-hidden="true">
                <rect width="120" height="40" rx="4" /><rect class="glow" width="120" height="40" rx="4" opacity={format!("{:.2}", duty.sqrt())} />
            </svg>
            <svg class="wave" viewBox="0 0 765 100" preserveAspectRatio="none" role="img" aria-label={format!("PWM at {:.0}% duty", duty * 100.0)}>
                <path d={waveform(output)} />
            </svg>
            <label>
                { format!("Level {}", confirmed.level) }{ (asked != confirmed).then_some(" (change not confirmed)") }
                <input type="range" min="0" max="255" aria-label={format!("Level of channel {number}")} value={asked.level.to_string()} {oninput} />
            </label>
            { fields::checkbox("Trigger mode", asked.is_trigger, on_mode) }
            if matches!(connection.peer, Some(Peer::Virtual(_))) {
                <button type="button" onclick={move |_| presser.press(at)}>{ format!("Press button {number}") }</button>
            }
        </section>
    }
}

pub fn view(link: &Link, state: &State) -> Html {
    html! {
        <>
            <div class="channel-cards">{ for (0..CHANNELS).map(|at| channel(link, state, at)) }</div>
            <p class="note">{ format!("Panels and waveforms are drawn from the controller's reports, with the reference firmware's period of {PWM_PERIOD_MICROSECONDS:.1} µs. In trigger mode a button switches its channel.") }</p>
        </>
    }
}
