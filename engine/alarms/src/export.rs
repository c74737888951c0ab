//! The formats of `auscult export`.

use auscult_core::{Budget, Diagnostic, Options, Source, cells, wording};

use crate::{
    cure,
    hearing::{Hearing, bad_setting},
    model::Cycle,
    replay, sheet, synth,
};

type Exported = Result<Vec<u8>, Vec<Diagnostic>>;

pub fn csv(sources: &[Source], options: &Options, _: &Budget) -> Exported {
    Ok(cells::write_file(sheet::to_rows(&sheet::read(sources, options.level)?)))
}

pub fn xlsx(sources: &[Source], options: &Options, _: &Budget) -> Exported {
    Ok(sheet::to_workbook(&sheet::to_rows(&sheet::read(sources, options.level)?))?)
}

/// One cycle of the alarm that the setting `wav.of` names or, if it names a check, that check's schedule.
pub fn wav(sources: &[Source], options: &Options, budget: &Budget) -> Exported {
    let sheet = sheet::read(sources, options.level)?;
    let only = (sheet.alarms.len() == 1).then(|| &sheet.alarms[0].name);
    let wanted = options.set.get("wav.of").or(only).map_or("", String::as_str);
    if let Some(alarm) = sheet.position(wanted) {
        return Ok(synth::wav(
            &sheet,
            &[Cycle { start: 0, alarm }],
            0..sheet.alarms[alarm].length(),
        ));
    }
    let unknown = || {
        let example = wording::quote(&sheet.alarms[0].name);
        bad_setting(
            "wav.of",
            wanted,
            format!(
                "Use --set wav.of=NAME for an alarm such as {example}, or NAME/partial or NAME/total for a counterexample."
            ),
        )
    };
    let target =
        wanted.rsplit_once('/').and_then(|(name, _)| sheet.position(name)).ok_or_else(unknown)?;
    Hearing::from_options(options)?;
    let report = crate::analyse(Ok(sheet.clone()), options, budget);
    let schedule = report
        .check(wanted)
        .and_then(|check| replay::cycles(&sheet, check.schedule.as_ref()?))
        .ok_or_else(unknown)?;
    let window = replay::window(&sheet, target, &schedule);
    Ok(synth::wav(&sheet, &[&[Cycle { start: 0, alarm: target }], &schedule[..]].concat(), window))
}

/// The sheet with the smallest change found that protects the chosen alarms, as CSV.
pub fn cure(sources: &[Source], options: &Options, budget: &Budget) -> Exported {
    let sheet = sheet::read(sources, options.level)?;
    let proposal = cure::propose(
        &sheet,
        &Hearing::from_options(options)?,
        &cure::Wishes::from_options(&sheet, options)?,
        budget,
    );
    if !proposal.unprotected.is_empty() {
        let message = format!(
            "No change found within the limits protects {}.",
            wording::list(&proposal.unprotected)
        );
        let best = proposal
            .changes
            .iter()
            .map(|(name, change)| format!("{name}: {change}"))
            .collect::<Vec<_>>()
            .join("; ");
        let best = if best.is_empty() { "to change nothing".to_owned() } else { best };
        return Err(Diagnostic::error(&sources[0].name, message)
            .hint(format!("The best found is {best}. Widen the limits, or allow more time."))
            .into());
    }
    Ok(cells::write_file(sheet::to_rows(&proposal.sheet)))
}
