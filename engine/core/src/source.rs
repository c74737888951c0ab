//! An input file, and its text however it was saved.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::{Deserialize, Serialize};

use crate::Diagnostic;

/// No engine reads a larger file.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// A named input file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    pub name: String,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

impl Source {
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// What follows the last dot of the name, in lower case.
    pub fn extension(&self) -> String {
        self.name.rsplit_once('.').map(|(_, end)| end.to_ascii_lowercase()).unwrap_or_default()
    }

    /// Refuses a file of `size` bytes if it is past [`MAX_FILE_BYTES`], so callers need not read it.
    pub fn admit(name: &str, size: u64) -> Result<(), Diagnostic> {
        if size > MAX_FILE_BYTES as u64 {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(Diagnostic::error(
                name,
                format!("The file is larger than the limit of {limit} MB."),
            ));
        }
        Ok(())
    }

    /// The text, with `\n` line ends and no byte-order mark. Reads UTF-8, UTF-16 and legacy code pages.
    pub fn text(&self) -> Result<String, Diagnostic> {
        Self::admit(&self.name, self.bytes.len() as u64)?;
        let (encoding, body) = match Encoding::for_bom(&self.bytes) {
            Some((encoding, mark)) => (encoding, &self.bytes[mark..]),
            None => (guess_encoding(&self.bytes), &self.bytes[..]),
        };
        let (text, damaged) = encoding.decode_without_bom_handling(body);
        // DOS programs end a text file with Ctrl-Z, and a re-saved file can carry two marks.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        let unreadable = |c: char| c == '\0' || (damaged && c == char::REPLACEMENT_CHARACTER);
        match text.find(unreadable) {
            None => Ok(text),
            Some(offset) => Err(Diagnostic::error(
                &self.name,
                "This is not a text file, or it is damaged here.",
            )
            .at(crate::Place::in_text(&text, offset..offset))
            .hint("Save it as plain text in UTF-8.")),
        }
    }
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // UTF-16 without a mark shows as a zero in every second byte of mostly Latin text.
    let head = &bytes[..bytes.len().min(1024)];
    let zeros =
        |phase: usize| head.iter().skip(phase).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if odd * 4 > head.len() && even * 8 < odd {
        return UTF_16LE;
    }
    if even * 4 > head.len() && odd * 8 < even {
        return UTF_16BE;
    }
    // A code page rarely forms UTF-8's longer characters, so mostly well-formed text is UTF-8 with damage to report.
    let faults = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let longer_characters = || {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .filter(|c| !c.is_ascii())
            .count()
    };
    if faults == 0 || longer_characters() >= 2 * faults {
        return encoding_rs::UTF_8;
    }
    // A few lone accents or signs are too little for the detector, and nearly always Western.
    let high = |byte: &u8| *byte >= 0x80;
    if !bytes.windows(2).any(|pair| pair.iter().all(high))
        && bytes.iter().filter(|b| high(b)).count() < 4
    {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(bytes, true);
    detector.guess(None, false)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: impl Into<Vec<u8>>) -> String {
        Source::new("a.txt", bytes).text().unwrap()
    }

    #[test]
    fn every_usual_encoding_reads_alike() {
        let clean = "Alarmtöne;1\nStation;2\n";
        let little: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(text(format!("\u{feff}{clean}")), clean);
        assert_eq!(text([&[0xff, 0xfe], &little[..]].concat()), clean);
        assert_eq!(text(little), clean);
        assert_eq!(text(big), clean);
        assert_eq!(text(WINDOWS_1252.encode(clean).0), clean);
        assert_eq!(text(clean.replace('\n', "\r\n")), clean);
        assert_eq!(text(clean.replace('\n', "\r")), clean);
    }

    #[test]
    fn a_cyrillic_code_page_is_recognised() {
        let clean = "Тревога высокого приоритета;523";
        assert_eq!(text(encoding_rs::WINDOWS_1251.encode(clean).0), clean);
    }

    #[test]
    fn a_stray_byte_in_utf8_is_pointed_at() {
        let error =
            Source::new("a.csv", ["Mölé\nab".as_bytes(), b"\xff"].concat()).text().unwrap_err();
        assert_eq!(error.place.map(|place| (place.line, place.column)), Some((2, 3)));
    }

    #[test]
    fn binary_and_oversized_files_are_refused() {
        let binary = Source::new("a.csv", *b"one\ntwo\0\x01\x02 three four").text().unwrap_err();
        assert_eq!(
            binary.to_string().lines().next(),
            Some("a.csv:2:4: error: This is not a text file, or it is damaged here.")
        );
        let huge = Source::new("a.csv", vec![b'a'; MAX_FILE_BYTES + 1]).text().unwrap_err();
        assert!(huge.message.contains("16 MB"));
    }
}
