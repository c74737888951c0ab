//! The search against trying every schedule, on small random sheets.

use std::collections::BTreeSet;

use auscult_alarms::{
    analyse, cases,
    hearing::{Hearing, sines},
    model::{Alarm, Extent, Micros, Partial, Sheet, Step, Tone, alarms_in},
};
use auscult_core::{Budget, Check, Options, Verdict};
use proptest::prelude::*;

use crate::settings;

const UNIT: Micros = 100_000;

/// What one alarm plays in each slot: the index of a step.
fn slots(alarm: &Alarm, slot: Micros) -> Vec<usize> {
    alarm
        .steps
        .iter()
        .enumerate()
        .flat_map(|(index, step)| vec![index; (step.length / slot) as usize])
        .collect()
}

/// For each of the target's slots, the alarm and step heard from one device; and the alarms that it used, as bits.
type Playing = (Vec<Option<(usize, usize)>>, u32);

fn every_playing(
    sheet: &Sheet,
    alarms: &[usize],
    slot: Micros,
    sounding: &[bool],
    from: i64,
    so_far: &Playing,
    all: &mut BTreeSet<Playing>,
) {
    all.insert(so_far.clone());
    for &alarm in alarms {
        let steps = slots(&sheet.alarms[alarm], slot);
        for start in from.max(1 - steps.len() as i64)..sounding.len() as i64 {
            let mut next = (so_far.0.clone(), so_far.1 | 1 << alarm);
            for (time, &step) in (start..)
                .zip(&steps)
                .filter(|&(time, _)| time >= 0 && sounding.get(time as usize) == Some(&true))
            {
                next.0[time as usize] =
                    sheet.alarms[alarm].steps[step].tone.as_ref().map(|_| (alarm, step));
            }
            if next.0 != so_far.0 {
                every_playing(
                    sheet,
                    alarms,
                    slot,
                    sounding,
                    start + steps.len() as i64,
                    &next,
                    all,
                );
            }
        }
    }
}

/// For each set of alarms, the largest share of alarm 0 that it masks. `None` if there are too many schedules.
fn brute_force(sheet: &Sheet, hearing: &Hearing, slot: Micros) -> Option<Vec<f64>> {
    let target = &sheet.alarms[0];
    let tones: Vec<Option<&Tone>> =
        slots(target, slot).into_iter().map(|step| target.steps[step].tone.as_ref()).collect();
    let sounding: Vec<bool> = tones.iter().map(Option::is_some).collect();
    let devices: BTreeSet<&String> = sheet
        .alarms
        .iter()
        .map(|alarm| &alarm.device)
        .filter(|&device| *device != target.device)
        .collect();
    let playings = |device: &String| {
        let alarms: Vec<usize> = (0..sheet.alarms.len())
            .filter(|&alarm| sheet.alarms[alarm].device == *device)
            .collect();
        let mut all = BTreeSet::new();
        every_playing(
            sheet,
            &alarms,
            slot,
            &sounding,
            i64::MIN,
            &(vec![None; tones.len()], 0),
            &mut all,
        );
        all.into_iter().collect::<Vec<_>>()
    };
    let devices: Vec<Vec<Playing>> = devices.into_iter().map(playings).collect();
    let count =
        Some(devices.iter().map(Vec::len).product::<usize>()).filter(|&count| count < 30_000)?;
    let mut memory = std::collections::HashMap::new();
    let mut best = vec![0.0_f64; 1 << sheet.alarms.len()];
    for mut choice in 0..count {
        let chosen: Vec<&Playing> =
            devices.iter().map(|all| (&all[choice % all.len()], choice /= all.len()).0).collect();
        let is_masked = |&(time, tone): &(usize, &Tone)| {
            let heard: Vec<(usize, usize)> =
                chosen.iter().filter_map(|playing| playing.0[time]).collect();
            *memory.entry((time, heard.clone())).or_insert_with(|| {
                let maskers = || {
                    heard.iter().flat_map(|&(alarm, step)| {
                        sines(
                            &sheet.alarms[alarm],
                            sheet.alarms[alarm].steps[step].tone.as_ref().unwrap(),
                        )
                    })
                };
                hearing
                    .listened_for(target, tone)
                    .into_iter()
                    .all(|probe| hearing.margin(probe, hearing.floor(probe), maskers()) <= 0.0)
            })
        };
        let masked = tones
            .iter()
            .enumerate()
            .filter_map(|(time, tone)| Some((time, (*tone)?)))
            .filter(is_masked)
            .count();
        let used = chosen.iter().fold(0, |used, playing| used | playing.1) as usize;
        for set in (0..best.len()).filter(|set| set & used == used) {
            best[set] = best[set].max(masked as f64 / tones.iter().flatten().count() as f64);
        }
    }
    Some(best)
}

fn fewest(best: &[f64], is_enough: fn(f64) -> bool) -> Option<f64> {
    (0..best.len())
        .filter(|&set| is_enough(best[set]))
        .map(|set| set.count_ones())
        .min()
        .map(f64::from)
}

fn any_sheet() -> impl Strategy<Value = Sheet> {
    let alarm = |levels: std::ops::Range<f64>| {
        let partials = prop::option::weighted(0.3, (2..4, -12.0..3.0));
        let tone = (prop::sample::select(vec![300.0, 330.0, 440.0, 600.0]), levels, partials)
            .prop_map(|(hz, db, partial)| Tone {
                hz,
                db,
                partials: partial
                    .map(|(multiple, relative_db)| Partial {
                        multiple: f64::from(multiple),
                        relative_db,
                    })
                    .into_iter()
                    .collect(),
            });
        let step = |tone: BoxedStrategy<Option<Tone>>| {
            (tone, 1..4_i64).prop_map(|(tone, units)| Step::new(tone, units * UNIT))
        };
        let (sure, maybe) = (
            step(tone.clone().prop_map(Some).boxed()),
            step(prop::option::weighted(0.4, tone).boxed()),
        );
        (sure, prop::collection::vec(maybe, 1..4), 0..2_usize, 0..4).prop_map(
            |(sure, mut steps, at, device)| {
                steps.insert(at, sure);
                Alarm { device: format!("device {device}"), ..Alarm::new("", steps) }
            },
        )
    };
    (alarm(52.0..70.0), prop::collection::vec(alarm(62.0..78.0), 2..6)).prop_map(
        |(target, maskers)| {
            let mut alarms = [vec![target], maskers].concat();
            alarms.iter_mut().enumerate().for_each(|(index, alarm)| alarm.name = index.to_string());
            Sheet { alarms, warnings: Vec::new() }
        },
    )
}

fn any_options() -> impl Strategy<Value = Options> {
    let choices: Vec<&[(&str, &str)]> = vec![
        &[],
        &[],
        &[],
        &[("masked", "every-partial")],
        &[("model", "pairwise"), ("margin", "10")],
        &[("noise", "50 50 52 52 48 45 40 40")],
    ];
    (prop::sample::select(choices), prop::option::of(0.2..1.0))
        .prop_map(|(pairs, alpha)| Options { alpha, ..settings(pairs) })
}

/// A figure's value, or the bounds given in its place.
fn bounds(check: &Check, name: &str) -> std::ops::RangeInclusive<f64> {
    let end = |side: &str| {
        *check.figures.get(name).unwrap_or_else(|| &check.figures[&format!("{name}_{side}")])
    };
    end("low") - 1e-9..=end("high") + 1e-9
}

fn assert_consistent(total: &Check, best: &[f64]) {
    assert!(!total.summary.contains("Internal"), "{total:?}");
    match fewest(best, |share| share == 1.0) {
        Some(fewest) if total.verdict == Verdict::Fails => {
            assert!(bounds(total, "fewest").contains(&fewest), "{total:?}")
        }
        Some(_) => assert_eq!(total.verdict, Verdict::Undecided, "{total:?}"),
        None => assert!(
            total.figures.is_empty()
                || bounds(total, "most_masked").contains(&best[best.len() - 1]),
            "{total:?}"
        ),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(1), max_global_rejects: 100_000, ..ProptestConfig::default() })]

    /// Half steps test the claim that starts between the grid's points add nothing.
    #[test]
    fn every_verdict_and_figure_is_that_of_brute_force(sheet in any_sheet(), options in any_options()) {
        let hearing = Hearing::from_options(&options).unwrap();
        let is_tiny = sheet.alarms[0].length() <= 4 * UNIT;
        let best = is_tiny.then(|| brute_force(&sheet, &hearing, UNIT / 2)).flatten().or_else(|| brute_force(&sheet, &hearing, UNIT));
        let Some(best) = best else { return Err(TestCaseError::reject("too large")) };
        let report = analyse(Ok(sheet.clone()), &options, &Budget::unlimited());
        let (partial, total) = (report.check("0/partial").unwrap(), report.check("0/total").unwrap());
        for (check, fewest) in [(partial, fewest(&best, |share| share > 0.0)), (total, fewest(&best, |share| share == 1.0))] {
            prop_assert_eq!(check.verdict, if fewest.is_some() { Verdict::Fails } else { Verdict::Holds });
            prop_assert_eq!(check.figures.get("fewest").copied(), fewest);
        }
        if total.verdict == Verdict::Holds {
            prop_assert!((total.figures["most_masked"] - best[best.len() - 1]).abs() < 1e-9, "{:?}", total);
        }
        for (extent, needed) in [(Extent::Partial, 1e-9), (Extent::Total, 1.0)] {
            let is_minimal = |&set: &usize| best[set] >= needed && (0..8).all(|alarm| set >> alarm & 1 == 0 || best[set ^ 1 << alarm] < needed);
            let listed = cases::list(&sheet, &hearing, 0, extent, &Budget::unlimited());
            let mut sets: Vec<usize> = listed.schedules.iter().map(|schedule| alarms_in(schedule).iter().map(|alarm| 1 << alarm).sum()).collect();
            sets.sort_unstable();
            prop_assert!(listed.is_complete);
            prop_assert_eq!(sets, (0..best.len()).filter(is_minimal).collect::<Vec<_>>());
        }
    }

    #[test]
    fn running_out_of_time_gives_true_bounds(sheet in any_sheet(), looks in 1..60_u32) {
        let Some(best) = brute_force(&sheet, &Hearing::default(), UNIT) else { return Err(TestCaseError::reject("too large")) };
        assert_consistent(analyse(Ok(sheet), &Options::default(), &Budget::of_looks(looks)).check("0/total").unwrap(), &best);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(2), ..ProptestConfig::default() })]

    /// Stretching every length changes no answer; a harmless alarm with odd lengths then forces rounded grids.
    #[test]
    fn rounded_grids_give_true_bounds(mut sheet in any_sheet(), unit in 90_001..110_000_i64) {
        let Some(best) = brute_force(&sheet, &Hearing::default(), UNIT) else { return Err(TestCaseError::reject("too large")) };
        sheet.alarms.iter_mut().flat_map(|alarm| &mut alarm.steps).for_each(|step| step.length = step.length / UNIT * unit);
        let whisper = Some(Tone { hz: 12_000.0, db: 1.0, partials: Vec::new() });
        sheet.alarms.push(Alarm::new("whisper", vec![Step::new(whisper, 100_003), Step::new(None, 5_000_000)]));
        let report = analyse(Ok(sheet), &Options::default(), &Budget::of_looks(400));
        assert_consistent(report.check("0/total").unwrap(), &best);
    }
}
