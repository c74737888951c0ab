//! The engines, and which files each one takes.

use auscult_core::{Budget, Diagnostic, Options, Report, Source, wording};

type Exporter = fn(&[Source], &Options, &Budget) -> Result<Vec<u8>, Vec<Diagnostic>>;

pub struct Tool {
    /// Its folder in a project.
    pub key: &'static str,
    /// What its models are called in messages.
    pub models: &'static str,
    pub extensions: &'static [&'static str],
    pub default_seconds: f64,
    pub check: fn(&[Source], &Options, &Budget) -> Report,
    pub exports: &'static [(&'static str, Exporter)],
}

/// The first tool that takes every file wins, so one that also reads another's files comes after it.
const TOOLS: &[Tool] = &[
    Tool {
        key: "alarms",
        models: "alarm sheets",
        extensions: &["csv", "tsv", "txt", "xlsx", "wav"],
        default_seconds: auscult_alarms::DEFAULT_SECONDS,
        check: auscult_alarms::check,
        exports: &[
            ("csv", auscult_alarms::export::csv),
            ("xlsx", auscult_alarms::export::xlsx),
            ("wav", auscult_alarms::export::wav),
            ("cure", auscult_alarms::export::cure),
        ],
    },
    TABLES,
    Tool {
        key: "pump",
        models: "Event-B projects",
        extensions: &["eventb", "bum", "buc", "zip"],
        default_seconds: auscult_bmethod::DEFAULT_SECONDS,
        check: auscult_bmethod::check,
        exports: &[("rodin", auscult_bmethod::export_rodin)],
    },
    Tool {
        key: "light",
        models: "CSP scripts and B machines",
        extensions: &["csp", "mch"],
        default_seconds: auscult_csp::DEFAULT_SECONDS,
        check: auscult_csp::check,
        exports: &[],
    },
    Tool {
        key: "tasks",
        models: "task models and PRISM models",
        extensions: &["xml", "prism", "pm", "nm", "props", "pctl"],
        default_seconds: auscult_tasks::DEFAULT_SECONDS,
        check: auscult_tasks::check,
        exports: &[
            ("prism", auscult_tasks::export_prism),
            ("device", auscult_tasks::export_device),
        ],
    },
];

const TABLES: Tool = Tool {
    key: "tables",
    models: "function tables with their logs",
    extensions: &["tables", "csv", "tsv"],
    default_seconds: auscult_tables::DEFAULT_SECONDS,
    check: auscult_tables::check,
    exports: &[
        ("smt2", auscult_tables::export_smt2),
        ("vectors", auscult_tables::export_vectors),
        ("matrix", auscult_tables::export_matrix),
    ],
};

pub fn choose(sources: &[Source]) -> Result<&'static Tool, Diagnostic> {
    let takes =
        |tool: &Tool, source: &Source| tool.extensions.contains(&source.extension().as_str());
    if let Some(tool) = TOOLS.iter().find(|tool| sources.iter().all(|source| takes(tool, source))) {
        return Ok(tool);
    }
    Err(match sources.iter().find(|source| !TOOLS.iter().any(|tool| takes(tool, source))) {
        Some(unknown) => Diagnostic::error(
            &unknown.name,
            "The name's ending does not say what kind of file this is.",
        )
        .hint(kinds_help()),
        None => Diagnostic::error(&sources[0].name, "These files belong to different tools.")
            .hint("Give the files of one model at a time."),
    })
}

pub fn by_key(key: &str) -> Result<&'static Tool, Diagnostic> {
    let unknown = || {
        Diagnostic::error(
            auscult_project::MANIFEST,
            format!("This version of Auscult has no tool {}.", wording::quote(key)),
        )
    };
    TOOLS.iter().find(|tool| tool.key == key).ok_or_else(unknown)
}

pub fn kinds_help() -> String {
    format!(
        "Auscult reads {}.",
        wording::list(TOOLS.iter().map(|tool| format!(
            "{} (.{})",
            tool.models,
            tool.extensions.join(", .")
        )))
    )
}

pub fn formats_help() -> String {
    let exporting = TOOLS.iter().filter(|tool| !tool.exports.is_empty());
    let own = exporting.map(|tool| format!(" For {}: {}.", tool.models, tool.formats().join(", ")));
    own.fold("For any model or project: report, junit.".to_owned(), |all, one| all + &one)
}

impl Tool {
    pub fn exporter(&self, format: &str, file: &str) -> Result<Exporter, Diagnostic> {
        self.exports
            .iter()
            .find(|(name, _)| *name == format)
            .map(|&(_, exporter)| exporter)
            .ok_or_else(|| {
                Diagnostic::error(
                    file,
                    format!("There is no format {} for {}.", wording::quote(format), self.models),
                )
                .hint(formats_help())
            })
    }

    fn formats(&self) -> Vec<&'static str> {
        self.exports.iter().map(|&(name, _)| name).collect()
    }
}
