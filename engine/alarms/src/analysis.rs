//! Shares the time between all the questions of a sheet: verdicts first, easy ones before hard ones.

use auscult_core::{Budget, Check, Diagnostic, Options, Report};

use crate::{
    cases, chance, findings,
    hearing::Hearing,
    iec,
    model::Sheet,
    partial,
    scene::Room,
    total::{FIRST_WORK, GROWTH, Question, Total},
};

/// How many times more work an open verdict gets than an open figure.
const VERDICT_FAVOUR: u64 = 16;

/// Checks a sheet as it was read, or passes on why it could not be.
pub fn analyse(
    sheet: Result<Sheet, Vec<Diagnostic>>,
    options: &Options,
    budget: &Budget,
) -> Report {
    let (sheet, hearing, limits) =
        match (sheet, Hearing::from_options(options), iec::Limits::from_options(options)) {
            (Ok(sheet), Ok(hearing), Ok(limits)) => (sheet, hearing, limits),
            (sheet, hearing, limits) => {
                return Report::refused(
                    [sheet.err(), hearing.err(), limits.err()]
                        .map(Option::unwrap_or_default)
                        .concat(),
                );
            }
        };
    let share =
        |later: &[bool]| 1.0 / (1 + later.iter().filter(|&&is_wanted| is_wanted).count()) as f64;
    let mut checks = masking(
        &sheet,
        &hearing,
        &budget.portion(share(&[options.likelihood, options.every_case])),
    );
    if options.likelihood {
        checks.extend(chance::checks(
            &sheet,
            &hearing,
            &budget.portion(share(&[options.every_case])),
        ));
    }
    if options.every_case {
        checks.extend(cases::checks(&sheet, &hearing, budget));
    }
    let mut warnings = sheet.warnings.clone();
    if options.iec {
        checks.extend(iec::checks(&sheet, &limits, &mut warnings));
    }
    Report::new(checks, warnings)
}

fn masking(sheet: &Sheet, hearing: &Hearing, budget: &Budget) -> Vec<Check> {
    let room = Room::new(sheet, hearing);
    let (mut checks, mut totals) = (Vec::new(), Vec::new());
    for (target, alarm) in sheet.alarms.iter().enumerate() {
        if budget.is_spent() {
            checks.extend(findings::not_reached(alarm));
            continue;
        }
        let scene = room.scene(target);
        let tones = partial::analyse(
            &scene,
            &budget.portion(2.0 / (sheet.alarms.len() - target + 1) as f64),
        );
        totals.push(Total::new(&scene, &tones));
        checks
            .extend([findings::partial(&scene, &tones), findings::total(&scene, &totals[target])]);
    }
    budget.found(checks.clone());
    let mut work = FIRST_WORK;
    while !budget.is_spent() && totals.iter().any(|total| total.workable_question().is_some()) {
        for wants_verdict in [true, false] {
            for target in 0..totals.len() {
                let is_due = |question| (question == Question::Verdict) == wants_verdict;
                if !totals[target].workable_question().is_some_and(is_due) || budget.is_spent() {
                    continue;
                }
                report_progress(&totals, budget);
                let verdicts_wait =
                    totals.iter().any(|total| total.workable_question() == Some(Question::Verdict));
                let allowed =
                    if verdicts_wait && !wants_verdict { work / VERDICT_FAVOUR } else { work };
                // Scenes are made anew, as all of them at once could outgrow the memory.
                let scene = room.scene(target);
                totals[target].improve(&scene, allowed, budget);
                let check = findings::total(&scene, &totals[target]);
                if check != checks[2 * target + 1] {
                    budget.found(vec![check.clone()]);
                    checks[2 * target + 1] = check;
                }
            }
        }
        work = work.saturating_mul(GROWTH);
    }
    checks
}

fn report_progress(totals: &[Total], budget: &Budget) {
    let open = |wanted: fn(Question) -> bool| {
        totals.iter().filter(|total| total.open_question().is_some_and(wanted)).count()
    };
    let (verdicts, questions) = (open(|question| question == Question::Verdict), open(|_| true));
    budget.progress(Some(1.0 - questions as f64 / totals.len() as f64), || match verdicts {
        0 => format!(
            "Every verdict is in; refining {}",
            auscult_core::wording::count(questions, "figure")
        ),
        _ => format!("{} still open", auscult_core::wording::count(verdicts, "verdict")),
    });
}
