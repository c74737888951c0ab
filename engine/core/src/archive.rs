//! Zip archives, within limits that stop a small file from unpacking to a huge one.

use std::io::{Cursor, Read, Write};

use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::{Diagnostic, Source};

pub const MAX_UNZIPPED_BYTES: u64 = 64 << 20;
pub const MAX_ENTRIES: usize = 10_000;

pub fn is_zip(source: &Source) -> bool {
    source.bytes.starts_with(b"PK\x03\x04") || source.bytes.starts_with(b"PK\x05\x06")
}

/// The archive's files in order, each named by its path inside. Folders and macOS's extras are left out.
pub fn unzip(source: &Source) -> Result<Vec<Source>, Diagnostic> {
    Source::admit(&source.name, source.bytes.len() as u64)?;
    let damaged = |cause: &dyn std::fmt::Display| {
        Diagnostic::error(
            &source.name,
            format!("The file is damaged or locked, and cannot be unzipped ({cause})."),
        )
    };
    let too_large = || {
        let limit = MAX_UNZIPPED_BYTES >> 20;
        Diagnostic::error(
            &source.name,
            format!("Unzipped, the file is past the limit of {limit} MB or {MAX_ENTRIES} parts."),
        )
    };
    let mut archive =
        ZipArchive::new(Cursor::new(&source.bytes)).map_err(|error| damaged(&error))?;
    if archive.len() > MAX_ENTRIES
        || archive.decompressed_size().is_some_and(|size| size > MAX_UNZIPPED_BYTES.into())
    {
        return Err(too_large());
    }
    let mut files = Vec::new();
    let mut room = MAX_UNZIPPED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        let (name, is_folder) =
            (entry.name().map_err(|error| damaged(&error))?.replace('\\', "/"), entry.is_dir());
        // The sizes that an archive declares can be false, so count what really comes out.
        let mut bytes = Vec::new();
        entry.take(room + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        room = room.checked_sub(bytes.len() as u64).ok_or_else(too_large)?;
        if !is_folder && !name.starts_with("__MACOSX/") && !name.ends_with(".DS_Store") {
            files.push(Source { name, bytes });
        }
    }
    Ok(files)
}

/// An archive of `files`. It carries no dates, so the same files give the same bytes.
pub fn zip(files: &[Source]) -> Result<Vec<u8>, Diagnostic> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let failed = |name: &str, cause: &dyn std::fmt::Display| {
        Diagnostic::error(name, format!("Cannot zip this: {cause}."))
    };
    let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
    for file in files {
        writer
            .start_file(file.name.as_str(), options)
            .map_err(|error| failed(&file.name, &error))?;
        writer.write_all(&file.bytes).map_err(|error| failed(&file.name, &error))?;
    }
    Ok(writer.finish().map_err(|error| failed("archive", &error))?.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_back_as_they_went_in() {
        let files = [Source::new("a/ö.txt", "one"), Source::new("b.bin", [0, 1, 2])];
        assert_eq!(unzip(&Source::new("x.zip", zip(&files).unwrap())).unwrap(), files);
    }

    #[test]
    fn a_small_archive_of_a_huge_file_is_refused() {
        let bytes = zip(&[Source::new("zeros", vec![0; MAX_UNZIPPED_BYTES as usize + 1])]).unwrap();
        assert!(unzip(&Source::new("x.zip", bytes)).unwrap_err().message.contains("64 MB"));
    }

    #[test]
    fn a_truncated_archive_is_refused() {
        let bytes = zip(&[Source::new("a", "text")]).unwrap();
        assert!(
            unzip(&Source::new("x.zip", &bytes[..bytes.len() / 2]))
                .unwrap_err()
                .message
                .contains("damaged")
        );
    }
}
