//! Line icons. They only accompany words or an `aria-label`, so they are hidden from screen readers.

use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub struct Icon(&'static str);

#[allow(non_upper_case_globals)]
impl Icon {
    pub const Check: Self = Self("M4 12.5l5 5L20 6.5");
    pub const Chevron: Self = Self("M6 9l6 6 6-6");
    pub const Close: Self = Self("M6 6l12 12M18 6L6 18");
    pub const Export: Self = Self("M12 4v11M7 11l5 5 5-5M5 20h14");
    pub const Examples: Self =
        Self("M12 6c-2-2-5-2-8-2v14c3 0 6 0 8 2 2-2 5-2 8-2V4c-3 0-6 0-8 2v14");
    pub const Gauge: Self = Self("M4 17a8 8 0 1 1 16 0M12 17l4-6");
    pub const Moon: Self = Self("M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z");
    pub const Open: Self = Self("M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z");
    pub const Play: Self = Self("M7 5l12 7-12 7z");
    pub const Plus: Self = Self("M12 5v14M5 12h14");
    pub const Question: Self = Self("M8 8.5a4 4 0 1 1 6 3.4c-1.3.8-2 1.5-2 3.1M12 19.5v.01");
    pub const Redo: Self = Self("M15 5l5 5-5 5M20 10H9a5 5 0 0 0 0 10h3");
    pub const Stop: Self = Self("M6 6h12v12H6z");
    pub const Sun: Self = Self(
        "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5",
    );
    pub const Trash: Self = Self("M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13");
    pub const Undo: Self = Self("M9 5l-5 5 5 5M4 10h11a5 5 0 0 1 0 10h-3");
    pub const Warning: Self = Self("M12 4L2.5 20h19zM12 10v4M12 17v.01");

    pub fn view(self) -> Html {
        html! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d={self.0} /></svg> }
    }
}
