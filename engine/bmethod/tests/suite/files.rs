use auscult_bmethod::{export_rodin, to_text};
use auscult_core::{Outcome, archive};

use crate::*;

fn exported(text: &str) -> Source {
    Source::new(
        "model.zip",
        export_rodin(&sources(text), &Options::default(), &Budget::unlimited()).unwrap(),
    )
}

fn run(files: &[Source]) -> Report {
    auscult_bmethod::check(files, &Options::default(), &Budget::of_looks(20_000))
}

fn verdicts(report: Report) -> Vec<(String, Verdict, String)> {
    assert!(!report.checks.is_empty(), "{:?}", report.diagnostics);
    let mut all: Vec<_> =
        report.checks.into_iter().map(|check| (check.id, check.verdict, check.summary)).collect();
    all.sort();
    all
}

#[test]
fn a_rodin_export_means_the_same_as_zip_loose_files_and_text() {
    for text in
        [format!("{TANK}// auscult: n = 5"), example("paper-r6"), example("paper-alaris-r6")]
    {
        let (zip, expected) = (exported(&text), verdicts(check(&text)));
        let mut loose = archive::unzip(&zip).unwrap();
        assert!(loose.iter().any(|file| file.name == "model/.project"));
        loose.retain(|file| file.extension().starts_with("bu"));
        assert_eq!(verdicts(run(&loose)), expected);
        assert_eq!(verdicts(check(&to_text(std::slice::from_ref(&zip)).unwrap())), expected);
        assert_eq!(verdicts(run(&[zip])), expected);
    }
}

#[test]
fn broken_xml_and_archives_are_refused() {
    let zip = exported(TANK);
    let machine = archive::unzip(&zip)
        .unwrap()
        .into_iter()
        .find(|file| file.name.ends_with("Level.bum"))
        .unwrap();
    let xml = machine.text().unwrap();
    let cut = &xml[..xml.rfind("<org.eventb.core.event ").unwrap()];
    let refusal =
        |name: &str, bytes: &[u8]| run(&[Source::new(name, bytes)]).diagnostics[0].message.clone();
    assert!(refusal("Level.bum", cut.as_bytes()).contains("XML is broken"));
    assert!(refusal("Level.bum", xml.as_bytes()).contains("needs the context Size"));
    assert!(refusal("a.zip", &zip.bytes[..200]).contains("damaged"));
    assert!(
        refusal("a.zip", &archive::zip(&[Source::new("a.txt", "")]).unwrap())
            .contains("no Event-B")
    );
    assert!(
        refusal("a.zip", &archive::zip(&[Source::new("a.bum", vec![b' '; 65 << 20])]).unwrap())
            .contains("limit")
    );
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let cases = [
        ("level ∈ 0 ‥ n", "level ∈ 0 ‥ ∈", 10, "cannot be read"),
        ("@grd1 level > 0", "@grd1 levle > 0", 17, "Did you mean level?"),
        ("@grd1 level > 0", "@grd1 level = TRUE", 17, "do not match"),
        ("variables level\n", "variables level spare\n", 8, "spare has no type"),
        ("refines fill", "refines fil", 28, "Did you mean fill?"),
        ("level ≔ 0", "level ≔ level", 12, "no value yet"),
        ("@act2 upper ≔ upper + 1", "@act2 level ≔ 1", 31, "twice"),
        ("@act2 upper ≔ upper + 1", "@act2 n ≔ 1", 31, "not a variable"),
        ("machine Level sees", "machine Level refines Chambers sees", 7, "circle"),
        ("context Size", "// auscult: n = 0\ncontext Size", 1, "cannot hold with n = 0"),
        ("context Size", "// auscult: n = TRUE\ncontext Size", 1, "type ℤ"),
        ("context Size", "// auscult: max_state = 3\ncontext Size", 1, "Did you mean max_states?"),
    ];
    for (old, new, line, words) in cases {
        let report = attempt(&edited(TANK, old, new));
        assert_eq!(report.outcome(), Outcome::BadInput, "{new}");
        let error = &report.diagnostics[0];
        assert!(
            error.to_string().contains(words) && error.place.as_ref().unwrap().line == line,
            "{error}"
        );
    }
}

#[test]
fn mutated_files_are_answered_or_refused() {
    let mut random = Random(7);
    let tokens = [
        "", "level", "n", "∅", "{", ")", "end", "ℤ", "level'", "↦", "@x", "theorem", "extends",
        "−1", "\"", "<", "amount", "upper", "÷", "≥",
    ];
    let mut rodin = archive::unzip(&exported(TANK)).unwrap();
    rodin.retain(|file| file.extension().starts_with("bu"));
    let mut refused = 0;
    for round in 0..600 {
        let mut files = if round % 3 == 0 { rodin.clone() } else { sources(TANK).to_vec() };
        let index = random.below(files.len());
        let text = files[index].text().unwrap();
        let mut words: Vec<&str> = text.split(' ').collect();
        let place = random.below(words.len());
        words[place] = random.pick(&tokens);
        files[index].bytes = words.join(" ").into_bytes();
        let report = auscult_bmethod::check(&files, &Options::default(), &Budget::of_looks(300));
        assert_eq!(report.checks.is_empty(), report.outcome() == Outcome::BadInput);
        assert!(
            report.checks.iter().all(|check| !check.summary.starts_with("Internal")),
            "{}",
            words.join(" ")
        );
        refused += usize::from(report.checks.is_empty());
    }
    assert!((100..590).contains(&refused), "{refused}");
}
