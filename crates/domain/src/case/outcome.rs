//! What became of a patient, and the FDMA report's verification level (its table 3-4).

use crate::code::codes;
use crate::rules::urgency::Level;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

codes! {
    /// 傷病程度 at first examination, as in the FDMA's statistics.
    pub enum Severity {
        Mild = "mild", "軽症";
        Moderate = "moderate", "中等症";
        Severe = "severe", "重症";
        Dead = "dead", "死亡";
        Other = "other", "その他";
    }
}

codes! {
    pub enum Disposition {
        Home = "home", "帰宅";
        Ward = "ward", "一般病棟入院";
        Hcu = "hcu", "HCU入院";
        Icu = "icu", "ICU入院";
        Ccu = "ccu", "CCU入院";
        SentHigher = "sent_higher", "高次医療機関へ同日転送";
        Died = "died", "死亡";
        Other = "other", "その他";
    }
}

codes! {
    /// In the table's order: those that verify 赤, then those that verify 黄.
    pub enum Treatment {
        Cpr = "cpr", "CPR";
        Defibrillation = "defibrillation", "除細動・カルディオバージョン";
        Intubation = "intubation", "緊急気管挿管";
        SurgicalAirway = "surgical_airway", "外科的気道確保";
        Ventilation = "ventilation", "人工呼吸";
        Vasoactive = "vasoactive", "心血管作動薬投与";
        Pci = "pci", "経皮的冠動脈インターベンション";
        Pcps = "pcps", "PCPS";
        Iabp = "iabp", "IABP";
        Pacing = "pacing", "ペーシング";
        Thrombolysis = "thrombolysis", "血栓溶解療法";
        Pericardiocentesis = "pericardiocentesis", "心嚢穿刺";
        EndoscopicHaemostasis = "endoscopic_haemostasis", "内視鏡的止血術";
        Ivr = "ivr", "IVR";
        Surgery = "surgery", "来院後6時間以内の緊急手術";
        Thoracentesis = "thoracentesis", "胸腔穿刺";
        Nebuliser = "nebuliser", "ネブライザー";
        Splinting = "splinting", "骨折部の牽引・固定";
        Transfusion = "transfusion", "24時間以内の緊急輸血";
        Lavage = "lavage", "胃洗浄";
        Endoscopy = "endoscopy", "内視鏡";
        Infusion = "infusion", "輸液";
        Oxygen = "oxygen", "酸素投与";
        WoundCare = "wound_care", "創処置";
        Suture = "suture", "創縫合";
        NonOral = "non_oral", "内服以外の投薬";
    }
}

impl Treatment {
    pub fn verifies(self) -> Level {
        if self <= Treatment::Surgery { Level::Red } else { Level::Yellow }
    }
}

/// A stored format: new fields need a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub severity: Severity,
    pub diagnosis: String,
    pub disposition: Disposition,
    pub treatments: Vec<Treatment>,
}

impl Outcome {
    /// `Green` stands for the table's 緑・白.
    pub fn verification(&self) -> Level {
        use Disposition::*;
        let by_disposition = match self.disposition {
            _ if self.severity == Severity::Dead => Level::Red,
            Icu | Ccu | Died => Level::Red,
            Ward | Hcu | SentHigher => Level::Yellow,
            Home | Other => Level::Green,
        };
        self.treatments.iter().map(|treatment| treatment.verifies()).fold(by_disposition, Level::max)
    }
}

/// A stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recorded {
    pub hospital: i64,
    pub at: Timestamp,
    pub outcome: Outcome,
}

#[cfg(test)]
mod tests {
    use super::*;
    use {Disposition::*, Level::*, Treatment::*};

    #[test]
    fn the_graver_of_disposition_and_treatment_decides() {
        for (disposition, treatments, level) in [
            (Home, vec![], Green),
            (Home, vec![Suture], Yellow),
            (Home, vec![Thoracentesis], Yellow),
            (SentHigher, vec![], Yellow),
            (Ward, vec![Oxygen, Surgery], Red),
            (Ccu, vec![Infusion], Red),
            (Died, vec![], Red),
        ] {
            let outcome =
                Outcome { severity: Severity::Moderate, diagnosis: String::new(), disposition, treatments };
            assert_eq!(outcome.verification(), level, "{outcome:?}");
        }
    }
}
