//! Small pieces of English that findings and diagnostics share.

const LONGEST_QUOTE: usize = 60;

/// "A", "A and B", "A, B and C".
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<T> = items.into_iter().collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.as_ref().to_owned(),
        Some((last, rest)) => {
            format!(
                "{} and {}",
                rest.iter().map(T::as_ref).collect::<Vec<_>>().join(", "),
                last.as_ref()
            )
        }
    }
}

/// "1 alarm", "2 alarms". For nouns whose plural adds an s.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The user's own text in quotation marks, cut short if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("“{}…”", &text[..end]),
        None => format!("“{text}”"),
    }
}

/// The known name that `misspelt` most likely means.
pub fn closest<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = misspelt.to_lowercase();
    let allowed = wanted.chars().count().div_ceil(3);
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(wanted.len()) <= 4 * allowed && name.len() <= 200)
        .map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_read_as_english() {
        assert_eq!(
            [list(["A"]), list(["A", "B"]), list(["A", "B", "C"])],
            ["A", "A and B", "A, B and C"]
        );
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(closest("haeter", ["alarm", "heater"]), Some("heater"));
        assert_eq!(closest("display", ["alarm", "heater"]), None);
    }
}
