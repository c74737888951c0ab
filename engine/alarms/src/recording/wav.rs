//! Reads WAV files. hound, which writes ours, refuses 64-bit floats and the open-ended lengths of streamed files.

use super::LONGEST_SECONDS;

const INTEGER: u32 = 1;
const FLOAT: u32 = 3;
const EXTENSIBLE: u32 = 0xfffe;

/// One channel, centred on zero, with full scale at 1.
pub struct Sound {
    pub rate: f64,
    pub samples: Vec<f32>,
}

impl Sound {
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate
    }
}

fn number(bytes: &[u8], at: usize, width: usize) -> Option<u32> {
    Some(
        bytes
            .get(at..at + width)?
            .iter()
            .rev()
            .fold(0, |value, &byte| value << 8 | u32::from(byte)),
    )
}

/// The format chunk and the samples' bytes.
fn chunks(file: &[u8]) -> Result<(&[u8], &[u8]), String> {
    if !file.starts_with(b"RIFF") || file.get(8..12) != Some(b"WAVE") {
        return Err("This is not a WAV file.".into());
    }
    let (mut rest, mut format) = (&file[12..], None);
    while let Some(declared) = number(rest, 4, 4) {
        let (name, body) = (&rest[..4], &rest[8..]);
        if name == b"data" {
            // A program that writes to a pipe cannot go back to fill in the length.
            let length = if declared == 0 || declared >= 0x7fff_f000 {
                body.len()
            } else {
                declared as usize
            };
            let cut = || {
                format!(
                    "The file is cut short: it has {} of its {length} bytes of sound.",
                    body.len()
                )
            };
            return Ok((
                format.ok_or("The file does not say how its sound is stored.")?,
                body.get(..length).ok_or_else(cut)?,
            ));
        }
        let Some((chunk, after)) = body.split_at_checked(declared as usize) else { break };
        format = if name == b"fmt " { Some(chunk) } else { format };
        rest = after.get(chunk.len() % 2..).unwrap_or_default();
    }
    Err("The file is cut short: it ends before its sound begins.".into())
}

pub fn read(file: &[u8]) -> Result<Sound, String> {
    let (format, data) = chunks(file)?;
    let field = |at, width| {
        number(format, at, width).ok_or("The file's description of its sound is cut short.")
    };
    let (channels, rate, frame) =
        (field(2, 2)? as usize, f64::from(field(4, 4)?), field(12, 2)? as usize);
    let kind = if field(0, 2)? == EXTENSIBLE { field(24, 2)? } else { field(0, 2)? };
    let width =
        frame.checked_div(channels).filter(|width| width * channels == frame).unwrap_or_default();
    let decode: fn(&[u8]) -> f32 = match (kind, width) {
        (INTEGER, 1) => |bytes| (f32::from(bytes[0]) - 128.0) / 128.0,
        (INTEGER, 2..=4) => |bytes| {
            bytes.iter().fold(0, |value: u32, &byte| value >> 8 | u32::from(byte) << 24) as i32
                as f32
                / 2f32.powi(31)
        },
        (FLOAT, 4) => |bytes| bytes.try_into().map_or(f32::NAN, f32::from_le_bytes),
        (FLOAT, 8) => |bytes| bytes.try_into().map_or(f64::NAN, f64::from_le_bytes) as f32,
        _ => {
            return Err("The sound is compressed, or stored in a way that is not supported.".into());
        }
    };
    if !(4_000.0..=384_000.0).contains(&rate) {
        return Err(format!("The sample rate is {rate} Hz, and must be from 4 to 384 kHz."));
    }
    if (data.len() / frame) as f64 > LONGEST_SECONDS * rate {
        return Err(format!("The recording is longer than the limit of {LONGEST_SECONDS} s."));
    }
    let channel = |index: usize| {
        let mut samples: Vec<f32> = data
            .chunks_exact(frame)
            .map(|bytes| decode(&bytes[index * width..][..width]))
            .collect();
        let mean = samples.iter().map(|&sample| f64::from(sample)).sum::<f64>()
            / samples.len().max(1) as f64;
        samples.iter_mut().for_each(|sample| *sample -= mean as f32);
        (samples.iter().map(|&sample| f64::from(sample * sample)).sum::<f64>(), samples)
    };
    // The loudest channel is taken, as mixing two microphones can cancel a tone.
    let (energy, samples) = (0..channels)
        .map(channel)
        .max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
        .unwrap_or_default();
    if energy.is_nan() || energy > 1e20 {
        return Err("The file is damaged: some of its samples are not numbers.".into());
    }
    Ok(Sound { rate, samples })
}
