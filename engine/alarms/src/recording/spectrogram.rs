//! A recording's power by time and frequency, and the steady noise under it.

use std::f64::consts::TAU;

use rustfft::{Fft, FftDirection, algorithm::Radix4, num_complex::Complex32};
use serde::{Deserialize, Serialize};

use super::wav::Sound;

const WINDOW_SECONDS: f64 = 0.032;
const HOP_SECONDS: f64 = 0.005;
pub const HIGHEST_HZ: f64 = 10_000.0;
/// The power of noise in a bin is exponentially distributed, so its mean is this many times its tenth percentile.
const MEAN_OVER_DECILE: f32 = 9.5;
const PICTURE_COLUMNS: usize = 360;
const PICTURE_HZ: f64 = 5_000.0;
const PICTURE_RANGE_DB: f32 = 60.0;

pub struct Spectrogram {
    pub hop_seconds: f64,
    pub bin_hz: f64,
    /// Frame `n` is centred `n` hops into the recording.
    pub frames: Vec<Vec<f32>>,
    /// The mean power of what sounds all the time, in each bin.
    pub noise: Vec<f32>,
}

/// A spectrogram small enough to draw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub seconds: f64,
    pub top_hz: f64,
    /// From the lowest frequency up, with 255 for the loudest.
    pub columns: Vec<Vec<u8>>,
}

/// Power spectra through a Blackman-Harris window, whose side lobes are too low to pass for partials.
pub struct Analyser {
    window: Vec<f32>,
    transform: Radix4<f32>,
    pub bin_hz: f64,
}

impl Analyser {
    /// For `length` samples at a time, padded to at least `padding` times as many. A sine of amplitude 1 has power 1.
    pub fn new(rate: f64, length: usize, padding: usize) -> Self {
        let weight = |index: usize| {
            let cosine = |turns: f64| libm::cos(turns * TAU * (index as f64 + 0.5) / length as f64);
            (0.35875 - 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) - 0.01168 * cosine(3.0)) * 2.0
                / (0.35875 * length as f64)
        };
        let size = (length * padding).next_power_of_two();
        let window = (0..length).map(|index| weight(index) as f32).collect();
        Self {
            window,
            transform: Radix4::new(size, FftDirection::Forward),
            bin_hz: rate / size as f64,
        }
    }

    /// The spectrum around the sample `centre`, up to [`HIGHEST_HZ`].
    pub fn power(&self, samples: &[f32], centre: usize) -> Vec<f32> {
        let mut buffer = vec![Complex32::default(); rustfft::Length::len(&self.transform)];
        for (offset, (slot, weight)) in buffer.iter_mut().zip(&self.window).enumerate() {
            let sample = (centre + offset)
                .checked_sub(self.window.len() / 2)
                .and_then(|index| samples.get(index));
            slot.re = sample.map_or(0.0, |sample| sample * weight);
        }
        self.transform.process(&mut buffer);
        buffer
            .iter()
            .take((buffer.len() / 2).min((HIGHEST_HZ / self.bin_hz) as usize))
            .map(Complex32::norm_sqr)
            .collect()
    }
}

pub fn quantile(mut values: Vec<f32>, share: f64) -> f32 {
    let index = (values.len() as f64 * share) as usize;
    if index < values.len() { *values.select_nth_unstable_by(index, f32::total_cmp).1 } else { 0.0 }
}

impl Spectrogram {
    pub fn of(sound: &Sound) -> Self {
        let (analyser, hop) = (
            Analyser::new(sound.rate, (WINDOW_SECONDS * sound.rate) as usize, 1),
            (HOP_SECONDS * sound.rate) as usize,
        );
        let frames: Vec<Vec<f32>> = (0..=sound.samples.len())
            .step_by(hop)
            .map(|centre| analyser.power(&sound.samples, centre))
            .collect();
        let floor = frames.iter().flatten().copied().fold(0.0, f32::max) * 1e-8;
        // Digital silence, as an editor leaves it at the ends, says nothing about the room.
        let mut live: Vec<&Vec<f32>> =
            frames.iter().filter(|frame| frame.iter().any(|&power| power > floor)).collect();
        let deciles = |frames: &[&Vec<f32>]| -> Vec<f32> {
            (0..frames[0].len())
                .map(|bin| quantile(frames.iter().map(|frame| frame[bin]).collect(), 0.1))
                .collect()
        };
        let is_roomy = |deciles: &Vec<f32>| quantile(deciles.clone(), 0.5) > floor;
        if live.is_empty() || !is_roomy(&deciles(&live)) {
            live = frames.iter().collect();
        }
        let noise = deciles(&live)
            .into_iter()
            .map(|decile| (decile * MEAN_OVER_DECILE).max(floor))
            .collect();
        Self { hop_seconds: hop as f64 / sound.rate, bin_hz: analyser.bin_hz, frames, noise }
    }

    /// For a recording in which the alarm never pauses, and so looks like steady noise: takes the noise from beside each peak.
    pub fn ignore_steady_tones(&mut self) {
        let reach = (400.0 / self.bin_hz) as usize;
        let around = |bin: usize| {
            quantile(
                self.noise[bin.saturating_sub(reach)..self.noise.len().min(bin + reach)].to_vec(),
                0.4,
            )
        };
        self.noise = (0..self.noise.len()).map(|bin| around(bin).min(self.noise[bin])).collect();
    }

    pub fn picture(&self) -> Picture {
        let bins = self.noise.len().min((PICTURE_HZ / self.bin_hz) as usize) / 2 * 2;
        let loudest = self
            .frames
            .iter()
            .flat_map(|frame| &frame[..bins])
            .copied()
            .fold(f32::MIN_POSITIVE, f32::max);
        let column = |frames: &[Vec<f32>]| {
            let power = |bin: usize| {
                frames.iter().map(|frame| frame[bin].max(frame[bin + 1])).sum::<f32>()
                    / frames.len() as f32
            };
            (0..bins)
                .step_by(2)
                .map(|bin| {
                    (255.0 * (1.0 + 10.0 * libm::log10f(power(bin) / loudest) / PICTURE_RANGE_DB))
                        as u8
                })
                .collect()
        };
        let step = self.frames.len().div_ceil(PICTURE_COLUMNS);
        let columns: Vec<Vec<u8>> = self.frames.chunks(step).map(column).collect();
        Picture {
            seconds: (columns.len() * step) as f64 * self.hop_seconds,
            top_hz: bins as f64 * self.bin_hz,
            columns,
        }
    }
}
