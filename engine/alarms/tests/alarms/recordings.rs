//! Alarms are synthesised into noisy recordings, and must come back.

use std::io::Cursor;

use auscult_alarms::{
    export,
    model::{Alarm, Cycle, Partial, SECOND, Sheet, Step, Tone},
    recording, synth,
};
use auscult_core::{Budget, Source};
use hound::{SampleFormat, WavSpec, WavWriter};
use proptest::prelude::*;

use crate::{example, read, rows, settings};

fn wav(samples: &[f32], spec: WavSpec) -> Source {
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut file, spec).unwrap();
    // The second microphone hears the opposite phase, so that a plain mix would be silent.
    for sample in
        samples.iter().flat_map(|&sample| [sample, -sample].into_iter().take(spec.channels.into()))
    {
        match spec.sample_format {
            SampleFormat::Float => writer.write_sample(sample).unwrap(),
            SampleFormat::Int => writer
                .write_sample(
                    (f64::from(sample) * (2f64.powi(i32::from(spec.bits_per_sample) - 1) - 1.0))
                        .round() as i32,
                )
                .unwrap(),
        }
    }
    writer.finalize().unwrap();
    Source::new("ward/pump alarm.wav", file.into_inner())
}

const PLAIN: WavSpec = WavSpec {
    channels: 1,
    sample_rate: 16_000,
    bits_per_sample: 16,
    sample_format: SampleFormat::Int,
};

/// `alarm` after 0.3 s, with hiss `noise_db` below full scale, rumble and mains hum.
fn in_a_room(alarm: &Alarm, rate: f64, noise_db: f32, seed: u64) -> Vec<f32> {
    let (sheet, cycles) = (
        Sheet { alarms: vec![alarm.clone()], warnings: Vec::new() },
        [Cycle { start: 0, alarm: 0 }],
    );
    let mut samples = synth::render(
        &sheet,
        &cycles,
        -3 * SECOND / 10..alarm.length(),
        rate,
        2.0 * synth::full_scale(&sheet, &cycles),
    );
    let (mut random, mut rumble, size) =
        (fastrand::Rng::with_seed(seed), 0.0, 10f32.powf(noise_db / 20.0));
    for (index, sample) in samples.iter_mut().enumerate() {
        let (hiss, turns) =
            (random.f32() + random.f32() - 1.0, index as f64 / rate * std::f64::consts::TAU);
        rumble = 0.99 * rumble + 0.2 * hiss;
        *sample += size
            * (2.0 * hiss + rumble + 0.5 * ((50.0 * turns).sin() + (100.0 * turns).sin()) as f32);
    }
    samples
}

fn any_alarm() -> impl Strategy<Value = Alarm> {
    let pulse = (150.0..1000.0, -4.0..0.0, 75..250_i64, 50..400_i64);
    (prop::collection::vec(pulse, 1..7), prop::collection::vec(-15.0..10.0, 0..5), any::<bool>())
        .prop_map(|(pulses, levels, is_monotone)| {
            let partials: Vec<Partial> = (2..)
                .zip(levels)
                .map(|(multiple, relative_db)| Partial {
                    multiple: f64::from(multiple),
                    relative_db,
                })
                .collect();
            let steps = pulses.iter().flat_map(|&(hz, db, length, gap)| {
                let tone = Tone {
                    hz: if is_monotone { pulses[0].0 } else { hz },
                    db: 70.0 + db,
                    partials: partials.clone(),
                };
                [Step::new(Some(tone), length * 1000), Step::new(None, gap * 1000)]
            });
            Alarm::new("", steps.collect())
        })
}

fn any_format() -> impl Strategy<Value = WavSpec> {
    let kinds = vec![
        (8, SampleFormat::Int),
        (16, SampleFormat::Int),
        (24, SampleFormat::Int),
        (32, SampleFormat::Int),
        (32, SampleFormat::Float),
    ];
    (
        1..3_u16,
        prop::sample::select(vec![8_000, 11_025, 16_000, 22_050, 44_100, 48_000, 96_000]),
        prop::sample::select(kinds),
    )
        .prop_map(|(channels, sample_rate, (bits_per_sample, sample_format))| WavSpec {
            channels,
            sample_rate,
            bits_per_sample,
            sample_format,
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 250, max_shrink_iters: 0, failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn pitch_and_lengths_come_back_from_a_noisy_room(alarm in any_alarm(), format in any_format(), noise_db in -60.0..-36.0_f32, seed: u64) {
        let source = wav(&in_a_room(&alarm, format.sample_rate.into(), noise_db, seed), format);
        let found = recording::import(&source).unwrap().at_level(75.0);
        prop_assert_eq!(found.steps.len(), alarm.steps.len(), "{:?}", found);
        for (found, made) in found.steps.iter().zip(&alarm.steps) {
            prop_assert!((found.length - made.length).abs() <= 15_000, "{:?} for {:?}", found, made);
            let pitch = |step: &Step| step.tone.as_ref().map_or(1.0, |tone| tone.hz);
            prop_assert!((pitch(found) / pitch(made) - 1.0).abs() <= 0.01, "{:?} for {:?}", found, made);
        }
    }
}

#[test]
fn harmonics_and_the_measured_level_come_back() {
    let made = read(&rows("A,262,60,0.2,,,,2:6 3:-4 5:-12\n,0,0,0.5\n")).alarms.remove(0);
    let found = recording::import(&wav(&in_a_room(&made, 16_000.0, -50.0, 1), PLAIN))
        .unwrap()
        .at_level(75.0);
    let tone = found.pulses().next().unwrap().tone;
    assert_eq!(
        (&*found.name, &tone.partials),
        ("pump alarm", &made.pulses().next().unwrap().tone.partials)
    );
    assert!((tone.overall_db() - 75.0).abs() < 0.1);
}

#[test]
fn notes_without_gaps_and_a_tone_without_pauses_are_found() {
    let pitches = |source: &Source| {
        recording::import(source)
            .unwrap()
            .at_level(70.0)
            .pulses()
            .map(|pulse| pulse.tone.hz.round())
            .collect::<Vec<_>>()
    };
    let siren = read(&rows("A,660,70,0.3\n,880,70,0.3\n,660,70,0.3\n,0,0,0.5\n")).alarms.remove(0);
    assert_eq!(pitches(&wav(&in_a_room(&siren, 16_000.0, -50.0, 1), PLAIN)), [660.0, 880.0, 660.0]);
    let steady = read(&rows("A,700,70,2\n")).alarms.remove(0);
    assert_eq!(pitches(&wav(&in_a_room(&steady, 16_000.0, -50.0, 1)[5_000..], PLAIN)), [700.0]);
}

#[test]
fn an_exported_alarm_imports_as_itself_and_a_counterexample_exports() {
    let sound = |of: &str| {
        Source::new(
            "out.wav",
            export::wav(&[example("case1")], &settings(&[("wav.of", of)]), &Budget::unlimited())
                .unwrap(),
        )
    };
    let found = recording::import(&sound("Alarm 1")).unwrap().at_level(80.0);
    assert_eq!(
        found.pulses().map(|pulse| pulse.tone.hz.round()).collect::<Vec<_>>(),
        [261.0, 370.0]
    );
    assert!(sound("Alarm 2/total").bytes.len() > sound("Alarm 2").bytes.len());
}

#[test]
fn what_is_no_recording_of_an_alarm_is_refused_with_the_reason() {
    let refusal = |source: &Source| recording::import(source).unwrap_err().message;
    let mut random = fastrand::Rng::with_seed(1);
    let hiss = wav(&(0..48_000).map(|_| random.f32() - 0.5).collect::<Vec<_>>(), PLAIN);
    assert_eq!(refusal(&hiss), "No tone stands out from the noise in this recording.");
    assert_eq!(refusal(&wav(&[0.0; 8_000], PLAIN)), "The recording is silent.");
    assert_eq!(
        refusal(&Source::new("a.wav", "ID3 and so on, as an MP3 file starts")),
        "This is not a WAV file."
    );
    for length in [20, 40, 1_000] {
        assert!(
            refusal(&Source::new("a.wav", &hiss.bytes[..length])).contains("cut short"),
            "{length}"
        );
    }
}

#[test]
fn a_damaged_header_is_read_or_refused() {
    let made = read(&rows("A,440,70,0.1\n,0,0,0.1\n")).alarms.remove(0);
    let (whole, mut random) =
        (wav(&in_a_room(&made, 16_000.0, -50.0, 1), PLAIN), fastrand::Rng::with_seed(5));
    let outcomes: Vec<bool> = (0..600)
        .map(|_| {
            let mut source = whole.clone();
            source.bytes[random.usize(..48)] = random.u8(..);
            recording::import(&source).is_ok()
        })
        .collect();
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}
