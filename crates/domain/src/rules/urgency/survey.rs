//! Which groups of findings a form shows for a patient, and a search for the rest.

use super::{Finding, Group, Observations, Protocol};
use crate::reading::Text;

/// So many groups, and so many characters of unfolded labels, fit a phone's screen.
const MOST_AT_FIRST: usize = 3;
const MOST_UNFOLDED: usize = 150;
/// What a toggle's border and a group's title take, in characters.
const TOGGLE: usize = 2;
const TITLE: usize = 20;
/// The last rank of a group.
const NOT_SUGGESTED: u8 = 5;

/// Groups go by their place in the protocol.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Survey {
    /// Each group, and whether it starts unfolded.
    pub shown: Vec<(usize, bool)>,
    /// The groups that are not shown, the suggested ones first.
    pub rest: Vec<usize>,
    /// The groups among [`Protocol::questions`].
    pub asked: Vec<usize>,
    /// Findings that the free text gives.
    pub heard: Vec<String>,
}

impl Survey {
    pub fn show_rest(&mut self) {
        self.shown.extend(self.rest.drain(..).map(|index| (index, false)));
    }

    fn shows(&self, index: usize) -> bool {
        self.shown.iter().any(|(shown, _)| *shown == index)
    }
}

impl Protocol {
    /// `seen` leaves out `ticked`, whose ids are joined by commas. What is `shown` already keeps its place.
    pub fn survey(&self, mut seen: Observations, ticked: &str, shown: Vec<(usize, bool)>) -> Survey {
        let mut survey = Survey { shown, heard: seen.findings.clone(), ..Survey::default() };
        let said = seen.clone();
        seen.findings.extend(ticked.split(',').filter(|id| !id.is_empty()).map(String::from));
        let questions = self.questions(&seen);
        let signs = Observations { complaint: String::new(), ..said.clone() };
        let person = Observations { findings: Vec::new(), ..signs.clone() };
        let suits = |group: &Group, seen: &Observations| {
            group.suggested_when.as_ref().is_some_and(|when| when.holds(self, seen))
        };
        // What a sign calls for says more than what a whole class of complaints does. What only a tick
        // calls for comes after both, or it would crowd out the complaint.
        let rank = |group: &Group| match suits(group, &said) {
            true if suits(group, &person) => 0,
            true if said.answers(group) => 1,
            true if suits(group, &signs) && !group.single => 2,
            true => 3,
            false if suits(group, &seen) => 4,
            false => NOT_SUGGESTED,
        };
        let ranks: Vec<u8> = self.groups.iter().map(rank).collect();
        let is_first = survey.shown.is_empty();
        let mut room = if is_first { MOST_UNFOLDED } else { 0 };
        for rank in 0..=NOT_SUGGESTED {
            for (index, group) in self.groups.iter().enumerate().filter(|(index, _)| ranks[*index] == rank) {
                let is_asked = !group.unlisted
                    && questions
                        .iter()
                        .any(|question| question.id == group.id && question.title == group.title);
                let is_ticked = group.findings.iter().any(|finding| is_among(ticked, &finding.id));
                if is_asked {
                    survey.asked.push(index);
                }
                if survey.shows(index) || (group.unlisted && !is_ticked) {
                    continue;
                }
                let leads = is_first && rank < NOT_SUGGESTED && survey.shown.len() < MOST_AT_FIRST;
                if leads || is_asked || is_ticked {
                    let labels = group.findings.iter().map(|finding| finding.label.chars().count() + TOGGLE);
                    let size = labels.sum::<usize>();
                    let is_unfolded = leads && size <= room;
                    if is_unfolded {
                        room = room.saturating_sub(size + TITLE);
                    }
                    survey.shown.push((index, is_unfolded));
                } else {
                    survey.rest.push(index);
                }
            }
        }
        survey
    }

    /// `ticked` after a tap on `id`. A group that takes one answer loses its other.
    pub fn toggled(&self, ticked: &str, id: &str) -> String {
        let holds = |group: &Group, id: &str| group.findings.iter().any(|finding| finding.id == id);
        let single = self.groups.iter().find(|group| group.single && holds(group, id));
        let stays = |other: &&str| {
            !other.is_empty() && *other != id && single.is_none_or(|group| !holds(group, other))
        };
        let mut ids: Vec<&str> = ticked.split(',').filter(stays).collect();
        if !is_among(ticked, id) {
            ids.push(id);
        }
        ids.join(",")
    }

    /// The id and label of each finding that has every word of `query`. Those that have them in the
    /// label itself come first, and then those that have them in their words or their group's title.
    pub fn search(&self, query: &str) -> Vec<(String, String)> {
        let query = plain(query);
        let has_all = |text: &str| query.split(' ').all(|word| text.contains(word));
        let (mut first, mut then) = (Vec::new(), Vec::new());
        for group in self.groups.iter().filter(|group| !group.unlisted) {
            for Finding { id, label, words, .. } in &group.findings {
                // 正解 or 8〜10 means nothing by itself.
                let shown = if group.single { format!("{}：{label}", group.title) } else { label.clone() };
                if has_all(&plain(label)) {
                    first.push((id.clone(), shown));
                } else if has_all(&plain(&format!("{} {label} {}", group.title, words.join(" ")))) {
                    then.push((id.clone(), shown));
                }
            }
        }
        first.append(&mut then);
        first
    }
}

fn is_among(ids: &str, id: &str) -> bool {
    ids.split(',').any(|other| other == id)
}

/// In the reader's one spelling, with hiragana for katakana.
fn plain(text: &str) -> String {
    let hiragana = |&c: &char| match c {
        'ァ'..='ヴ' => char::from_u32(u32::from(c) - 0x60).unwrap_or(c),
        _ => c,
    };
    Text::new(text).chars().iter().map(hiragana).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::urgency::Stage;

    fn protocol() -> Protocol {
        Protocol::shipped(Stage::Field).unwrap()
    }

    fn survey(report: &str, ticked: &str, shown: Vec<(usize, bool)>) -> Survey {
        let protocol = protocol();
        protocol.survey(Observations::of_report(report, &protocol).unwrap().1, ticked, shown)
    }

    fn place(id: &str) -> usize {
        protocol().groups.iter().position(|group| group.id == id).unwrap()
    }

    #[test]
    fn unfolds_what_the_patient_calls_for_and_little_else() {
        for (report, wanted, unwanted) in [
            ("80歳 麻痺・ろれつ不良", "cpss", "trauma"),
            ("80歳 右片麻痺", "cpss", "trauma"),
            ("80歳 胸痛", "chest_pain", "cpss"),
            ("3歳 転倒", "child_triangle", "ecg"),
        ] {
            let survey = survey(report, "", Vec::new());
            assert!(survey.shown.contains(&(place(wanted), true)), "{report}: {survey:?}");
            assert!(survey.rest.contains(&place(unwanted)) && survey.shown.len() <= 6, "{report}");
        }
        assert!(survey("40歳 交通事故", "", Vec::new()).shows(place("trauma")));
        assert_eq!(survey("", "", Vec::new()).shown, []);
    }

    #[test]
    fn a_tick_is_shown_whatever_the_complaint_and_moves_nothing() {
        let before = survey("80歳 胸痛", "", Vec::new());
        let after = survey("80歳 胸痛", "cpss_face", before.shown.clone());
        assert!(after.shown.starts_with(&before.shown) && after.shows(place("cpss")));
        assert!(!after.heard.contains(&"cpss_face".into()) && after.heard.contains(&"chest_hurts".into()));
        assert!(!after.rest.contains(&place("symptoms")));
    }

    #[test]
    fn earlier_ticks_do_not_crowd_out_the_complaint() {
        let survey = survey("80歳 胸痛", "cpss_face,cyanosis", Vec::new());
        assert!(survey.shown.contains(&(place("chest_pain"), true)), "{survey:?}");
        assert!(survey.shows(place("cpss")) && survey.shows(place("breathing")));
    }

    #[test]
    fn a_tap_ticks_unticks_or_replaces_a_single_answer() {
        let protocol = protocol();
        assert_eq!(protocol.toggled("", "cpss_arm"), "cpss_arm");
        assert_eq!(protocol.toggled("cpss_arm,cpss_face", "cpss_arm"), "cpss_face");
        assert_eq!(protocol.toggled("pain_mild,cpss_arm", "pain_severe"), "cpss_arm,pain_severe");
    }

    #[test]
    fn search_minds_neither_kana_nor_width_and_knows_the_protocols_words() {
        let protocol = protocol();
        for (query, id) in [
            ("ちあのーぜ", "cyanosis"),
            ("ﾁｱﾉｰｾﾞ", "cyanosis"),
            ("ｓｔ上昇", "ecg_st"),
            ("脂汗", "cold_sweat"),
            ("cpss　構音", "cpss_speech"),
        ] {
            assert!(protocol.search(query).iter().any(|(found, _)| found == id), "{query}");
        }
        assert_eq!(protocol.search("該当しない言葉"), []);
    }
}
