use std::{fs, path::Path, process::Command};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../static/examples");

/// The exit status, and all that was printed.
fn auscult(arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_auscult"))
        .current_dir(EXAMPLES)
        .args(arguments)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
    )
}

fn folder(name: &str, files: &[(&str, &str)]) -> String {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    for (name, text) in files {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
    }
    root.display().to_string()
}

#[test]
fn the_exit_status_is_the_outcome() {
    assert_eq!(auscult(&["check", "alarms/case2.csv", "--alpha", "0.3334"]).0, 0);
    assert_eq!(auscult(&["check", "alarms/case2.csv"]).0, 1);
    assert_eq!(auscult(&["check", "alarms/absent.csv"]).0, 2);
    assert_eq!(auscult(&["check", "alarms/case2.csv", "--seconds", "1e-300"]).0, 3);
}

#[test]
fn a_project_is_checked_with_its_own_options_unless_flags_say_otherwise() {
    let manifest = r#"{ "format": 1, "name": "Pump", "tools": { "alarms": { "options": { "alpha": 0.3334 } } } }"#;
    let sheet = fs::read_to_string(format!("{EXAMPLES}/alarms/case2.csv")).unwrap();
    let project =
        folder("with-manifest", &[("auscult.json", manifest), ("alarms/room.csv", &sheet)]);
    assert_eq!(auscult(&["check", &project]).0, 0);
    let (status, json) = auscult(&["check", &project, "--alpha", "0.33", "--json"]);
    assert!(status == 1 && json.contains(r#""tool": "alarms""#), "{json}");
    assert!(auscult(&["export", "junit", &project]).1.contains(r#"tests="6" failures="0""#));
    assert!(auscult(&["export", "report", &project]).1.contains("<h1>Evidence report: Pump</h1>"));
}

#[test]
fn a_plain_folder_is_sorted_out_by_kind() {
    let [sheet, tables] = ["alarms/case1.csv", "tables/faults.tables"]
        .map(|name| fs::read_to_string(format!("{EXAMPLES}/{name}")).unwrap());
    let (status, text) = auscult(&[
        "check",
        &folder("plain", &[("a.csv", &sheet), ("deep/b.tables", &tables), ("README.md", "")]),
    ]);
    assert!(
        status == 1
            && ["Alarm 2/total", "/complete", "README.md: warning"]
                .iter()
                .all(|part| text.contains(part)),
        "{text}"
    );
    assert_eq!(auscult(&["check", &folder("nothing", &[("README.md", "")])]).0, 2);
}
