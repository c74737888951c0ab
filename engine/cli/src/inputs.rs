//! Turns the paths on the command line into models: files of one tool, or a project as a folder or a zip.

use std::{
    collections::BTreeMap,
    fs,
    io::Read,
    path::{Path, PathBuf},
};

use auscult_core::{Diagnostic, MAX_FILE_BYTES, Options, Source, archive};
use auscult_project::{Bundle, Part};

use crate::tools;

/// Folders this deep are not a project, or are a loop of links.
const MAX_DEPTH: usize = 12;

pub struct Loaded {
    pub bundle: Bundle,
    pub is_project: bool,
    pub warnings: Vec<Diagnostic>,
}

pub fn load(paths: &[PathBuf]) -> Result<Loaded, Vec<Diagnostic>> {
    let name = paths[0].display().to_string();
    if paths.len() == 1 && paths[0].is_dir() {
        let mut files = Vec::new();
        read_folder(&paths[0], "", &mut files)?;
        return project(&name, files);
    }
    let (sources, errors): (Vec<_>, Vec<_>) =
        paths.iter().map(|path| read(path)).partition(Result::is_ok);
    if !errors.is_empty() {
        return Err(errors.into_iter().filter_map(Result::err).collect());
    }
    let sources: Vec<Source> = sources.into_iter().flatten().collect();
    if let [only] = &sources[..]
        && only.extension() == "zip"
    {
        let files = archive::unzip(only)?;
        let is_rodin = files.iter().any(|file| ["bum", "buc"].contains(&file.extension().as_str()));
        if Bundle::manifest(&files).is_some() || !is_rodin {
            return project(&name, files);
        }
    }
    let part =
        Part { tool: tools::choose(&sources)?.key.into(), sources, options: Options::default() };
    Ok(Loaded {
        bundle: Bundle { name, parts: vec![part], finding: None },
        is_project: false,
        warnings: Vec::new(),
    })
}

fn project(origin: &str, files: Vec<Source>) -> Result<Loaded, Vec<Diagnostic>> {
    let (bundle, warnings) = match Bundle::manifest(&files) {
        Some(_) => (Bundle::from_files(origin, &files)?, Vec::new()),
        None => sort_out(origin, files),
    };
    if bundle.parts.is_empty() {
        return Err(Diagnostic::error(origin, "There is nothing to check here.")
            .hint(tools::kinds_help())
            .into());
    }
    Ok(Loaded { bundle, is_project: true, warnings })
}

/// Without a manifest, the files of one tool in one folder are one model.
fn sort_out(origin: &str, files: Vec<Source>) -> (Bundle, Vec<Diagnostic>) {
    let (mut models, mut warnings) = (BTreeMap::<_, Vec<Source>>::new(), Vec::new());
    for file in files {
        match tools::choose(std::slice::from_ref(&file)) {
            Ok(tool) => models
                .entry((Path::new(&file.name).parent().map(Path::to_owned), tool.key))
                .or_default()
                .push(file),
            Err(_) => warnings.push(Diagnostic::warning(
                &file.name,
                "No tool reads this kind of file, so it is left out.",
            )),
        }
    }
    let part = |((_, tool), sources): ((_, &str), _)| Part {
        tool: tool.into(),
        sources,
        options: Options::default(),
    };
    (
        Bundle {
            name: origin.to_owned(),
            parts: models.into_iter().map(part).collect(),
            finding: None,
        },
        warnings,
    )
}

/// Adds the files under `folder`, named by their paths from the project's root. Hidden ones are left out.
fn read_folder(folder: &Path, prefix: &str, files: &mut Vec<Source>) -> Result<(), Diagnostic> {
    let complaint = |message: String| Diagnostic::error(&folder.display().to_string(), message);
    let listing = fs::read_dir(folder).and_then(|entries| {
        entries.map(|entry| Ok(entry?.file_name())).collect::<Result<Vec<_>, _>>()
    });
    let mut names =
        listing.map_err(|error| complaint(format!("Cannot list the folder: {error}.")))?;
    names.sort();
    for name in names.iter().filter(|name| !name.to_string_lossy().starts_with('.')) {
        let (path, name) = (folder.join(name), format!("{prefix}{}", name.to_string_lossy()));
        let bytes: usize = files.iter().map(|file| file.bytes.len()).sum();
        if files.len() >= archive::MAX_ENTRIES
            || bytes as u64 > archive::MAX_UNZIPPED_BYTES
            || name.matches('/').count() > MAX_DEPTH
        {
            let limits = format!(
                "{} files, {} MB or {MAX_DEPTH} levels",
                archive::MAX_ENTRIES,
                archive::MAX_UNZIPPED_BYTES >> 20
            );
            return Err(complaint(format!("The folder is past the limit of {limits}.")));
        }
        if path.is_dir() {
            read_folder(&path, &format!("{name}/"), files)?;
        } else {
            files.push(Source { name, ..read(&path)? });
        }
    }
    Ok(())
}

fn read(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Diagnostic::error(&name, format!("Cannot read the file: {error}.")))?;
    Source::admit(&name, bytes.len() as u64)?;
    Ok(Source { name, bytes })
}
