//! The tool's short manual.

use yew::prelude::*;

pub fn view() -> Html {
    html! {
        <>
            <h2>{ "Describing alarms" }</h2>
            <ul>
                <li>{ "An alarm is a cycle of tones and pauses. Frequency 0 is a pause. End with the pause before the alarm repeats." }</li>
                <li>{ "Cells take units and notes: " }<code>{ "150 ms" }</code>{ ", " }<code>{ "1.2 kHz" }</code>{ ", " }<code>{ "C#5" }</code>{ ". Levels are dB SPL at the listener or, with a distance, at one metre." }</li>
                <li>{ "Harmonics are multiple:dB from the fundamental, such as " }<code>{ "2:-6 3:-10" }</code>{ "." }</li>
                <li>{ "Alarms with the same device never sound together." }</li>
                <li>{ "Drop or paste a CSV or XLSX sheet with the columns Name, Freq (Hz), Vol (dB) and Time (s), stacked or side by side." }</li>
                <li>{ "Drop a WAV recording of one cycle, with the pause after it, to add it as an alarm." }</li>
            </ul>
            <h2>{ "Reading the findings" }</h2>
            <ul>
                <li><strong>{ "Partial" }</strong>{ " fails if some timing hides any moment of the alarm. " }<strong>{ "Total" }</strong>{ " fails if some timing hides a whole cycle." }</li>
                <li>{ "Every start time and every restart is covered, so a failure shows what is possible, not what is likely." }</li>
                <li>{ "The margin is how far a tone stands above the masking threshold. Reflections in a room move a level by several dB." }</li>
            </ul>
        </>
    }
}
