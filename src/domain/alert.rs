//! What asks for a hospital's attention, and which of those make a sound.

use super::code::codes;

codes! {
    /// Most pressing first. An alert that nobody has acknowledged gives way only to a more pressing one.
    pub enum Alert {
        Worsened = "worsened", "緊急度が上がりました";
        Agreed = "agreed", "救急隊が電話での受入合意を記録しました";
        NewCase = "new_case", "新しい患者";
        Reopened = "reopened", "搬送先調整中に戻りました";
        Reply = "reply", "質問への回答";
        Vitals = "vitals", "新しいバイタル";
        Amended = "amended", "修正・追記";
    }
}

impl Alert {
    pub const MUTABLE: [Alert; 4] = [Alert::NewCase, Alert::Reply, Alert::Vitals, Alert::Amended];

    /// A hospital cannot silence the arrival of a critical patient.
    pub fn sounds(self, muted: &[Alert], is_critical: bool) -> bool {
        !muted.contains(&self) || !Alert::MUTABLE.contains(&self) || (self == Alert::NewCase && is_critical)
    }
}
