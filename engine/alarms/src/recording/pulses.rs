//! Finds roughly where the pulses are: wherever narrow peaks stand above the noise, split where the note changes.

use std::ops::Range;

use super::spectrogram::Spectrogram;

pub const LOWEST_HZ: f64 = 90.0;
/// Noise alone exceeds its mean by this factor in fewer than one bin in a million.
const ABOVE_NOISE: f32 = 16.0;
/// Sound this far below the loudest pulse is echo or clatter.
const FAINTEST: f32 = 1e-3;
const SHORTEST_FRAMES: usize = 5;
/// How many frames before and after a point are compared, to find a change of note there.
const REACH: usize = 5;
/// A dip of this factor between two louder parts is a gap that echoes have filled.
const DIP: f32 = 0.1;

/// Frames of a pulse, and the frames on either side that belong to no other.
pub struct Span {
    pub frames: Range<usize>,
    pub room: Range<usize>,
}

pub fn find(spectrogram: &Spectrogram) -> Vec<Span> {
    let lowest = (LOWEST_HZ / spectrogram.bin_hz).ceil() as usize;
    let excess = |frame: usize| {
        let bins = spectrogram.frames[frame].iter().zip(&spectrogram.noise).skip(lowest);
        bins.map(|(&power, &noise)| if power > ABOVE_NOISE * noise { power } else { 0.0 })
    };
    let levels: Vec<f32> = (0..spectrogram.frames.len()).map(|frame| excess(frame).sum()).collect();
    // A click must not set the scale, so the loudest level is one that lasts.
    let lasting = levels
        .windows(2 * REACH)
        .map(|levels| levels.iter().copied().fold(f32::INFINITY, f32::min));
    let faintest = lasting.fold(0.0, f32::max) * FAINTEST;
    let likeness = |a: usize, b: usize| {
        let shared: f32 = excess(a).zip(excess(b)).map(|(a, b)| a.sqrt() * b.sqrt()).sum();
        shared / (levels[a].sqrt() * levels[b].sqrt())
    };
    let (mut pulses, mut start) = (Vec::new(), 0);
    for run in levels.chunk_by(|a, b| (*a > faintest) == (*b > faintest)) {
        if run[0] > faintest {
            for part in split_at_dips(&levels, start..start + run.len()) {
                split_at_new_notes(part, &levels, &likeness, &mut pulses);
            }
        }
        start += run.len();
    }
    pulses.retain(|frames| frames.len() >= SHORTEST_FRAMES);
    let between = |before: &Range<usize>, after: &Range<usize>| (before.end + after.start) / 2;
    let span = |index: usize| {
        let from =
            index.checked_sub(1).map_or(0, |before| between(&pulses[before], &pulses[index]));
        let to = pulses.get(index + 1).map_or(levels.len(), |after| between(&pulses[index], after));
        Span { frames: pulses[index].clone(), room: from..to }
    };
    (0..pulses.len()).map(span).collect()
}

fn split_at_dips(levels: &[f32], frames: Range<usize>) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut peak, mut dip) =
        (Vec::new(), frames.start, 0.0_f32, frames.start);
    for frame in frames.clone() {
        if levels[dip] < DIP * peak.min(levels[frame]) {
            parts.push(start..dip);
            (start, peak) = (dip, 0.0);
        }
        if levels[frame] >= peak {
            (peak, dip) = (levels[frame], frame);
        } else if levels[frame] < levels[dip] {
            dip = frame;
        }
    }
    parts.push(start..frames.end);
    parts
}

fn split_at_new_notes(
    frames: Range<usize>,
    levels: &[f32],
    likeness: &dyn Fn(usize, usize) -> f32,
    pulses: &mut Vec<Range<usize>>,
) {
    // The fringes of a pulse have smeared spectra, which would pass for other notes.
    let loud = levels[frames.clone()].iter().copied().fold(0.0, f32::max) * DIP;
    let change = |frame: usize| {
        let (before, after) = (frame - REACH, frame + REACH);
        if levels[before].min(levels[after]) > loud { likeness(before, after) } else { 1.0 }
    };
    let inner: Vec<(usize, f32)> = (frames.start + 2 * REACH..frames.end.saturating_sub(2 * REACH))
        .map(|frame| (frame, change(frame)))
        .collect();
    let mut start = frames.start;
    for unlike in inner
        .chunk_by(|a, b| (a.1 < 0.7) == (b.1 < 0.7))
        .filter(|run| run[0].1 < 0.7 && run.len() >= 3)
    {
        let middle = unlike[unlike.len() / 2].0;
        pulses.push(start..middle);
        start = middle;
    }
    pulses.push(start..frames.end);
}
