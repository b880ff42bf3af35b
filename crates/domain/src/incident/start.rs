//! START triage as Japanese triage cards give it. Cards differ at the edges, and these figures were
//! not checked against a primary text.

use super::Colour;

/// Each question, and the colour that "yes" gives. After "no" to all of them, the patient is 黄.
const QUESTIONS: [(&str, Colour); 6] = [
    ("歩ける", Colour::Green),
    ("気道を確保しても呼吸がない", Colour::Black),
    ("気道を確保したときだけ呼吸がある", Colour::Red),
    ("呼吸数が9回以下、または30回以上", Colour::Red),
    ("毛細血管再充満時間が2秒を超える、または橈骨動脈を触れない", Colour::Red),
    ("簡単な指示に従えない", Colour::Red),
];

/// The question after this many answers of "no", with the colour for "yes"; or the final colour.
pub fn after(noes: usize) -> Result<(&'static str, Colour), Colour> {
    QUESTIONS.get(noes).copied().ok_or(Colour::Yellow)
}
