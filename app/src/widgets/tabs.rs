//! A row of tabs, and the panel of the chosen one.

use yew::prelude::*;

use super::dom;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Unique on the page, and without spaces.
    pub id: AttrValue,
    pub titles: Vec<AttrValue>,
    pub chosen: usize,
    pub on_choose: Callback<usize>,
    /// The chosen tab's content.
    pub children: Html,
}

#[component]
pub fn Tabs(props: &Props) -> Html {
    let (id, chosen, count) = (props.id.clone(), props.chosen, props.titles.len());
    let onkeydown = props.on_choose.filter_reform(move |event: KeyboardEvent| {
        let next = match event.key().as_str() {
            "ArrowRight" => (chosen + 1) % count,
            "ArrowLeft" => (chosen + count - 1) % count,
            _ => return None,
        };
        dom::focus(&format!("{id}-{next}"));
        Some(next)
    });
    let tab = |(index, title): (usize, &AttrValue)| {
        html! {
            <button role="tab" id={format!("{}-{index}", props.id)} aria-selected={(index == chosen).to_string()}
                tabindex={if index == chosen { "0" } else { "-1" }} onclick={props.on_choose.reform(move |_| index)}>
                { title }
            </button>
        }
    };
    html! {
        <>
            <div class="tabs" role="tablist" onkeydown={move |event| { onkeydown.emit(event); }}>{ for props.titles.iter().enumerate().map(tab) }</div>
            <div class="tab-panel" role="tabpanel" aria-labelledby={format!("{}-{chosen}", props.id)}>{ props.children.clone() }</div>
        </>
    }
}
