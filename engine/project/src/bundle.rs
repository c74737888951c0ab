//! A project as files: a folder for each tool, and a manifest with the name and the options.

use std::collections::BTreeMap;

use auscult_core::{Diagnostic, Options, Source, wording};
use serde::{Deserialize, Serialize};

use crate::Part;

pub const MANIFEST: &str = "auscult.json";
const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bundle {
    pub name: String,
    pub parts: Vec<Part>,
    /// The finding that a link points to.
    pub finding: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    name: String,
    tools: BTreeMap<String, Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    finding: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Entry {
    /// In their order. Other files in the tool's folder follow them.
    files: Vec<String>,
    options: Options,
}

#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// A name that stays inside its folder wherever the archive is unpacked.
fn plain_name(name: &str) -> String {
    let name: String =
        name.chars().map(|c| if c.is_control() || "/\\:".contains(c) { '_' } else { c }).collect();
    if name.is_empty() || name.starts_with('.') { format!("_{name}") } else { name }
}

impl Bundle {
    pub fn to_files(&self) -> Vec<Source> {
        let (mut files, mut tools) = (Vec::new(), BTreeMap::new());
        for part in &self.parts {
            let mut names: Vec<String> = Vec::new();
            for source in &part.sources {
                let mut name = plain_name(&source.name);
                while names.contains(&name) {
                    name.insert(0, '_');
                }
                files.push(Source::new(format!("{}/{name}", part.tool), &source.bytes[..]));
                names.push(name);
            }
            tools.insert(part.tool.clone(), Entry { files: names, options: part.options.clone() });
        }
        let manifest = Manifest {
            format: FORMAT,
            name: self.name.clone(),
            tools,
            finding: self.finding.clone(),
        };
        files.insert(
            0,
            Source::new(
                MANIFEST,
                serde_json::to_string_pretty(&manifest).expect("its keys are text") + "\n",
            ),
        );
        files
    }

    /// The manifest among `files`. Zipping a project's folder puts it one level down, or more.
    pub fn manifest(files: &[Source]) -> Option<&Source> {
        files
            .iter()
            .filter(|file| file.name.rsplit('/').next() == Some(MANIFEST))
            .min_by_key(|file| file.name.len())
    }

    /// `origin` names the archive or folder in messages.
    pub fn from_files(origin: &str, files: &[Source]) -> Result<Self, Diagnostic> {
        let absent = || {
            Diagnostic::error(
                origin,
                format!("This is not an Auscult project: it has no {MANIFEST}."),
            )
            .hint("Open other files in the tool that they are for.")
        };
        let source = Self::manifest(files).ok_or_else(absent)?;
        let (root, place, text) = (
            source.name.trim_end_matches(MANIFEST),
            format!("{origin}/{}", source.name),
            source.text()?,
        );
        let damaged = |error: serde_json::Error| {
            Diagnostic::error(&place, format!("The project's description is damaged: {error}."))
        };
        if serde_json::from_str::<Version>(&text).map_err(damaged)?.format != FORMAT {
            return Err(Diagnostic::error(
                &place,
                "This project was saved by a newer version of Auscult.",
            )
            .hint("Update Auscult to open it."));
        }
        let Manifest { name, tools, finding, .. } = serde_json::from_str(&text).map_err(damaged)?;
        let mut parts = Vec::new();
        for (tool, entry) in tools {
            let folder = format!("{root}{tool}/");
            let inside = |file: &Source| {
                Some(Source::new(file.name.strip_prefix(&folder)?, &file.bytes[..]))
            };
            let mut sources: Vec<Source> = files
                .iter()
                .filter_map(inside)
                .filter(|file| !file.name.starts_with('.'))
                .collect();
            // Checking what is left of a model could prove what is not true of the whole.
            if let Some(missing) =
                entry.files.iter().find(|name| sources.iter().all(|source| source.name != **name))
            {
                let message = format!(
                    "The file {} is missing from the folder {tool}.",
                    wording::quote(missing)
                );
                return Err(Diagnostic::error(&place, message)
                    .hint(format!("Put it back, or take it off the list in {MANIFEST}.")));
            }
            if entry.options.seconds.is_some_and(|seconds| seconds <= 0.0) {
                return Err(Diagnostic::error(
                    &place,
                    format!("The time limit for {tool} must be above 0."),
                ));
            }
            sources.sort_by_key(|source| {
                entry.files.iter().position(|name| *name == source.name).unwrap_or(usize::MAX)
            });
            parts.extend((!sources.is_empty()).then_some(Part {
                tool,
                sources,
                options: entry.options,
            }));
        }
        Ok(Self { name, parts, finding })
    }
}
