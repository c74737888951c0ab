use auscult_core::{Basis, Binding, Budget, Check, Options, Report, Source, Step, Trace, Verdict};
use auscult_project::{Bundle, Checked, Part, evidence, junit};

const MARKUP: &str = "<img src=x onerror='alert(1)'>&";

fn part(files: &[(&str, &str)]) -> Part {
    let options = Options { alpha: Some(0.4), ..Options::default() };
    Part {
        tool: "alarms".into(),
        sources: files.iter().map(|&(name, text)| Source::new(name, text)).collect(),
        options,
    }
}

fn bundle(files: &[(&str, &str)]) -> Bundle {
    Bundle { name: "Pump ü".into(), parts: vec![part(files)], finding: Some("A/total".into()) }
}

#[test]
fn a_project_comes_back_from_its_files_even_inside_a_folder() {
    let project = bundle(&[("z.csv", "1"), ("a.csv", "2")]);
    let mut files = project.to_files();
    files.sort_by(|a, b| a.name.cmp(&b.name));
    assert_eq!(Bundle::from_files("p", &files).unwrap(), project);
    files.iter_mut().for_each(|file| file.name.insert_str(0, "unzipped/"));
    assert_eq!(Bundle::from_files("p", &files).unwrap(), project);
}

#[test]
fn a_manifest_of_format_one_opens() {
    let manifest = r#"{ "format": 1, "name": "Pump ü", "finding": "A/total", "tools": { "alarms": { "files": ["a.csv"], "options": { "alpha": 0.4 } } } }"#;
    let files = [Source::new("auscult.json", manifest), Source::new("alarms/a.csv", "1")];
    assert_eq!(Bundle::from_files("p", &files).unwrap(), bundle(&[("a.csv", "1")]));
}

#[test]
fn names_cannot_leave_their_folder_or_collide() {
    let names: Vec<String> = bundle(&[("../up", ""), ("a/b", ""), ("a_b", "")])
        .to_files()
        .into_iter()
        .map(|file| file.name)
        .collect();
    assert_eq!(names, ["auscult.json", "alarms/_.._up", "alarms/a_b", "alarms/_a_b"]);
}

#[test]
fn a_missing_file_a_newer_format_and_a_broken_manifest_are_refused() {
    let refusal = |files: &[Source]| Bundle::from_files("p", files).unwrap_err().message;
    assert!(refusal(&bundle(&[("a.csv", "1")]).to_files()[..1]).contains("“a.csv” is missing"));
    assert!(
        refusal(&[Source::new("auscult.json", r#"{ "format": 2, "other": [] }"#)])
            .contains("newer version")
    );
    assert!(refusal(&[Source::new("auscult.json", "{ \"format\": 1,\n oops")]).contains("line 2"));
}

fn results() -> [Checked; 2] {
    let sheet = part(&[
        (MARKUP, &format!("Name,Freq,Vol,Time\n{MARKUP},440,50,1\nLoud {MARKUP},440,80,1\n")),
        ("abc.csv", "Name,Freq,Vol,Time\nFar,5000,70,1\n"),
    ]);
    let report = auscult_alarms::check(&sheet.sources, &sheet.options, &Budget::unlimited());
    let step = |value: &str| Step {
        label: MARKUP.into(),
        parameters: Vec::new(),
        state: vec![Binding::new(MARKUP, value)],
        note: Some(MARKUP.into()),
    };
    let trace = Some(Trace { steps: vec![step("1"), step(MARKUP)], ..Trace::default() });
    let checks = vec![
        Check { trace, ..Check::new(MARKUP, Verdict::Fails, Basis::Proved, MARKUP).note(MARKUP) },
        Check::new("open\u{1}", Verdict::Undecided, Basis::Bounded, ""),
    ];
    [
        Checked { part: sheet, report },
        Checked {
            part: Part { tool: MARKUP.into(), ..part(&[("empty", "abc")]) },
            report: Report::new(checks, Vec::new()),
        },
    ]
}

#[test]
fn the_evidence_has_hashes_options_and_pictures_and_keeps_text_as_text() {
    let html = evidence::html(MARKUP, &results());
    // The digest of "abc" is the first example of FIPS 180.
    assert!(
        html.contains("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
            && html.contains("alpha = 0.4")
    );
    assert_eq!(
        (
            html.matches("aria-label=\"Timeline\"").count(),
            html.matches("aria-label=\"Timing diagram\"").count()
        ),
        (2, 1)
    );
    assert!(!html.contains("<img") && !html.contains("='alert") && html.contains("&#60;img"));
}

#[test]
fn junit_counts_failures_and_does_not_pass_what_is_undecided() {
    let xml = junit::xml(MARKUP, &results());
    assert!(
        xml.contains(r#"tests="6" failures="2" errors="0""#)
            && xml.contains(r#"tests="2" failures="1" errors="1""#),
        "{xml}"
    );
    assert!(!xml.contains("<img") && !xml.contains('\u{1}'));
}
