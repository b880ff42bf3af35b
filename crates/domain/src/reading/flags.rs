//! What changes a hospital's answer, whatever the complaint.

use super::context::{Context, Stance};
use super::text::Text;
use super::{Heard, Said, Vocabulary};
use crate::code::{Code, codes};
use std::ops::Range;
use std::sync::LazyLock;

codes! {
    pub enum Flag {
        Anticoagulant = "anticoagulant", "抗凝固薬";
        Antiplatelet = "antiplatelet", "抗血小板薬";
        Insulin = "insulin", "インスリン";
        GlucoseLowering = "glucose_lowering", "血糖降下薬";
        Steroid = "steroid", "ステロイド";
        Dialysis = "dialysis", "透析";
        Pregnancy = "pregnancy", "妊娠";
        Infection = "infection", "感染疑い";
        Dnar = "dnar", "DNAR";
        Transfer = "transfer", "転院搬送";
    }
}

/// Rows of a flag's label and its words. `-` marks words that raise no flag.
static WORDS: LazyLock<Vocabulary> = LazyLock::new(|| {
    let medicines = include_str!("../../../../data/medicines/names.tsv");
    let mut vocabulary = Vocabulary::default();
    for (label, words) in [medicines, include_str!("../../../../data/flags.tsv")]
        .into_iter()
        .flat_map(str::lines)
        .filter_map(|line| line.split_once('\t'))
    {
        let is_exception = label == "-";
        vocabulary.add(if is_exception { "" } else { label }, &words.to_ascii_uppercase(), is_exception);
    }
    vocabulary
});

impl Flag {
    fn is_medicine(self) -> bool {
        self <= Flag::Steroid
    }
}

fn is_not_taken(text: &Text, span: &Range<usize>) -> bool {
    let stopped = text.matches(span.end, "(は|を|も|の内服は| |)~~(中止|休薬|やめ|止め(て|た)|中断|終了)");
    stopped.is_some_and(|end| !text.contains(span.end..end, "継続|内服中|服用中|飲んで|続け"))
        || text.has(span.end, "(の|に|で|)(アレルギー|過敏|禁忌|喘息|不耐)|(で|により|によって)~(誘発|発疹|皮疹|薬疹|蕁麻疹|じんましん)")
        || text.follows(span.start, "アレルギー(歴|)(は|:| )_|以前(は|)")
}

pub fn find(context: &Context) -> Vec<Heard> {
    let (text, mut heard) = (context.text, Vec::new());
    let mut mentions = WORDS.mentions(text);
    // 血液サラサラの薬 could be either kind, unless the speaker goes on to name it.
    let is_vague = |span: &Range<usize>| text.has(span.start, "血液|血を|サラサラ|抗血栓");
    let is_antithrombotic =
        |label: &str| [Flag::Anticoagulant.label(), Flag::Antiplatelet.label()].contains(&label);
    if mentions.iter().any(|(label, span)| {
        is_antithrombotic(label) && !is_vague(span) && context.stance(span, true) == Stance::Present
    }) {
        mentions.retain(|(_, span)| !is_vague(span));
    }
    for (label, span) in mentions {
        let Some(&flag) = Flag::ALL.iter().find(|flag| flag.label() == label) else { continue };
        let applies = match context.stance(&span, true) {
            Stance::Denied | Stance::Unrelated => false,
            _ if flag.is_medicine() => !is_not_taken(text, &span),
            // Last year's infection or pregnancy is over, but 妊娠中 is often given as history.
            Stance::Past if flag == Flag::Pregnancy => text.has(span.start, "妊娠(中|_#週)|妊婦"),
            Stance::Past => matches!(flag, Flag::Dialysis | Flag::Dnar),
            Stance::Present => true,
        };
        if applies {
            if flag.is_medicine() {
                heard.push(Heard { said: Said::Medicine(text.slice(span.clone())), span: span.clone() });
            }
            heard.push(Heard { said: Said::Flag(flag), span });
        }
    }
    heard
}
