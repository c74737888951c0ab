//! A pump's front: it draws a machine's variables and reports keys. It decides nothing.

use auscult_bmethod::{Pump, Scene};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::millilitres;
use crate::widgets::dom;

/// Name, face, spoken name and keyboard keys, in the order in which they are laid out.
const KEYS: [(&str, &str, &str, &[&str]); 11] = [
    ("UP", "M6 12l6-6 6 6M6 18l6-6 6 6", "Up fast", &["PageUp"]),
    ("up", "M6 15l6-6 6 6", "Up", &["ArrowUp"]),
    ("dn", "M6 9l6 6 6-6", "Down", &["ArrowDown"]),
    ("DN", "M6 6l6 6 6-6M6 12l6 6 6-6", "Down fast", &["PageDown"]),
    ("left", "M15 6l-6 6 6 6", "Left", &["ArrowLeft"]),
    ("right", "M9 6l6 6-6 6", "Right", &["ArrowRight"]),
    ("point", "M12 15a1 1 0 1 0 0 2 1 1 0 0 0 0-2", "Point", &[".", ","]),
    ("power", "", "Power", &["p", "P"]),
    ("clear", "", "Clear", &["Delete", "Backspace"]),
    ("cancel", "", "Cancel", &["Escape"]),
    ("confirm", "", "Confirm", &["Enter"]),
];
const COMMANDS: [&str; 4] = ["power", "clear", "cancel", "confirm"];

pub fn spoken(key: &str) -> &str {
    KEYS.iter().find(|(name, ..)| *name == key).map_or(key, |(_, _, spoken, _)| spoken)
}

pub fn face(key: &str) -> Html {
    match KEYS.iter().find(|(name, path, ..)| *name == key && !path.is_empty()) {
        Some((_, path, spoken, _)) => {
            html! { <svg class="icon" viewBox="0 0 24 24" role="img" aria-label={*spoken}><path d={*path} /></svg> }
        }
        None => html! { spoken(key) },
    }
}

fn keys_of(pump: &Pump) -> Vec<String> {
    let has = |name: &str| pump.keys.iter().any(|key| key == name);
    let digits = (1..=9).chain([0]).filter(|_| has("digit")).map(|digit| digit.to_string());
    let known = KEYS.iter().map(|(name, ..)| *name).filter(|name| has(name)).map(str::to_owned);
    let others = pump
        .keys
        .iter()
        .filter(|key| *key != "digit" && KEYS.iter().all(|(name, ..)| name != key))
        .cloned();
    digits.chain(known).chain(others).collect()
}

pub fn view(
    pump: &Pump,
    scene: Option<&Scene>,
    last_key: Option<&str>,
    on_key: &Callback<String>,
) -> Html {
    let keys = keys_of(pump);
    let button = |key: &String| {
        let (name, shortcut) = (
            key.clone(),
            KEYS.iter()
                .find(|(name, ..)| name == key)
                .map_or(key.as_str(), |(.., shortcuts)| shortcuts[0]),
        );
        let onclick = on_key.reform(move |event: MouseEvent| {
            // After a click the keyboard drives the whole pump, so that Enter confirms.
            let device = event
                .target_dyn_into::<web_sys::Element>()
                .and_then(|target| target.closest(".device").ok()?);
            device
                .filter(|_| event.detail() > 0)
                .and_then(|device| device.dyn_into::<HtmlElement>().ok()?.focus().ok());
            name.clone()
        });
        html! { <button data-key={key.clone()} title={format!("{} ({shortcut})", spoken(key))} class={classes!((last_key == Some(key)).then_some("last"))} {onclick}>{ face(key) }</button> }
    };
    let (accepted, on_key_down) = (keys.clone(), on_key.clone());
    let onkeydown = move |event: KeyboardEvent| {
        let typed = event.key();
        let key = KEYS
            .iter()
            .find(|(.., shortcuts)| shortcuts.contains(&typed.as_str()))
            .map_or(typed.as_str(), |(name, ..)| name);
        let is_a_buttons_own = typed == "Enter" && dom::is_within(&event, "button");
        if accepted.iter().any(|known| known == key)
            && !(is_a_buttons_own || event.ctrl_key() || event.meta_key() || event.alt_key())
        {
            event.prevent_default();
            on_key_down.emit(key.to_owned());
        }
    };
    let (commands, entry): (Vec<&String>, Vec<&String>) =
        keys.iter().partition(|key| COMMANDS.contains(&key.as_str()));
    let has = |name: &str| keys.iter().any(|key| key == name);
    let layout = if has("0") {
        "keypad"
    } else if has("left") && entry.len() == 4 {
        "cross"
    } else {
        "chevrons"
    };
    html! {
        <div class="device" tabindex="0" role="group" aria-label={format!("Front panel of {}", pump.machine)} {onkeydown}>
            <p class="device-name">{ &pump.machine }</p>
            { screen(pump, scene) }
            <div class={classes!("device-keys", layout)}>{ for entry.into_iter().map(button) }</div>
            <div class="device-keys commands">{ for commands.into_iter().map(button) }</div>
        </div>
    }
}

fn screen(pump: &Pump, scene: Option<&Scene>) -> Html {
    let text =
        |name: &str| Some(scene?.state.iter().find(|binding| binding.name == name)?.value.as_str());
    let number = |name: &str| text(name)?.parse::<i64>().ok();
    let mode = text("mode").unwrap_or("ready");
    let Some((display, setting)) = number("display").zip(number("vtbi")).filter(|_| mode != "off")
    else {
        return html! { <div class="screen off" role="status"><span class="screen-prompt">{ "Off. Press Power." }</span></div> };
    };
    let (decimals, volume) = (pump.ml.ilog10() as usize, millilitres(pump, display));
    let digits = match (number("place").filter(|place| *place > 0), text("stage")) {
        (Some(place), _) => {
            let padded = format!(
                "{volume:0width$.decimals$}",
                width = pump.max.ilog10() as usize + 1 + usize::from(decimals > 0)
            );
            let power = place.ilog10() as usize;
            let cursor = padded
                .len()
                .checked_sub(1 + power + usize::from(decimals > 0 && power >= decimals));
            padded.char_indices().map(|(index, digit)| html! { <span class={classes!((Some(index) == cursor).then_some("cursor"))}>{ digit }</span> }).collect()
        }
        (_, Some("tenths")) => html! { format!("{volume}.") },
        (_, Some("hundredths")) => html! { format!("{volume:.1}") },
        (_, Some("full")) => html! { format!("{volume:.2}") },
        _ => html! { volume.to_string() },
    };
    let prompt = match mode {
        "editing" => "Not confirmed",
        "clearing" => "Clear? Confirm or cancel",
        _ => "Volume to be infused",
    };
    html! {
        <div class={classes!("screen", (mode == "editing" || mode == "clearing").then_some("pending"))} role="status">
            <span class="screen-prompt">{ prompt }</span>
            <span class="screen-value"><span class="display">{ digits }</span><small>{ " ml" }</small></span>
            <span class="screen-setting">{ "Setting " }<b class="setting">{ millilitres(pump, setting) }</b>{ " ml" }</span>
        </div>
    }
}
