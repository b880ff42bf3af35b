//! Answers that have no field of their own are labelled lines of the story, which every release shows.

/// What follows `label：` on its line.
pub fn line<'a>(story: &'a str, label: &str) -> &'a str {
    story.lines().find_map(|line| answer(line, label)).unwrap_or("").trim()
}

/// An empty answer removes the line.
pub fn with_line(story: &str, label: &str, text: &str) -> String {
    let new = format!("{label}：{text}");
    let mut lines: Vec<&str> = story.lines().collect();
    match (lines.iter().position(|line| answer(line, label).is_some()), text.is_empty()) {
        (Some(place), true) => _ = lines.remove(place),
        (Some(place), false) => lines[place] = &new,
        (None, false) => lines.push(&new),
        (None, true) => {}
    }
    lines.join("\n")
}

fn answer<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    line.strip_prefix(label)?.strip_prefix('：')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_added_changed_in_its_place_and_removed() {
        let story = with_line(&with_line("庭で倒れた", "最終食事", "18時"), "家族への連絡", "済み");
        let story = with_line(&story, "最終食事", "19時");
        assert_eq!(story, "庭で倒れた\n最終食事：19時\n家族への連絡：済み");
        assert_eq!((line(&story, "最終食事"), line(&story, "受診歴")), ("19時", ""));
        assert_eq!(with_line(&story, "最終食事", ""), "庭で倒れた\n家族への連絡：済み");
    }
}
