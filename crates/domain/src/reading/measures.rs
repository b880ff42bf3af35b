//! Vital signs and the pain score. The last one said counts, so a correction or a new reading replaces it.

use super::context::{CORRECTION, Context, Scope};
use super::text::{Text, is_noun, is_numeral};
use super::{Heard, Said, numbers, oxygen};
use crate::patient::vitals::{JCS_LEVELS, Rhythm};
use crate::rules::urgency::Measure::{self, *};
use std::ops::{Range, RangeInclusive};

/// Each measure, its names, and what before a name makes it mean something else.
const NAMES: [(Measure, &str, &str); 10] = [
    (Diastolic, "拡張期(血圧|)|最低血圧|DBP", ""),
    (Systolic, "(収縮期|最高|)血圧|収縮期|(NI|S|)BP|ビーピー|けつあつ", "高|拡張期|最低|平均"),
    (Pulse, "脈拍(数|)|脈|心拍(数|)|HR|PR|P|レート|パルス|プルス|みゃく(はく|)", "動|静|胎児(の|)|プ"),
    (Breathing, "呼吸(数|回数|)|RR|R|レスピ|こきゅう(すう|)", "人工"),
    (
        Spo2,
        "SP(O|0)_2|SAO2|SAT|サット|サチュレーション|サーチュレーション|サチュ|エスピーオー(ツー|2)|酸素飽和度",
        "",
    ),
    (Temperature, "体温|たいおん|ねつ|熱(はなくて|はなく|なしで|)|KT|BT|T|(腋窩|直腸|膀胱|鼓膜)温", "平|解"),
    (Jcs, "JCS|ジェ(ー|イ)シーエス|レベル", "痛み(の|)"),
    (Gcs, "GCS|ジーシーエス", ""),
    (
        Pain,
        "NRS|(ペイン|疼痛|痛みの|痛み)(スケール|スコア)|(10|十)(段階|点満点|点中)(評価|)(中|の(うち|)|)",
        "",
    ),
    (Pain, "(10|十)分の", ""),
];
const AFTER_NAME: &str = "(は|が|も|で|ですね|:|=| |値|約|毎分|1分間に|今|いま|現在|最初|接触時|触診(法|)|橈骨|えー(っ|)(と|)|あの(ー|)|\
    (、|)(えー|あー|えっと)(、|)|右|左|上肢|下肢|腕|（~）|浅く|速く|不整|整|ルームエア(ー|)|ルーム|室内気|RA|下で|上)*";
/// A number followed by one of these is not a reading, or not an exact one.
const NOT_A_READING: &str = "歳|才|分(間|前|後|ほど|くらい|で|以|に|続)|時(間|半|頃|ごろ|に|から|#)|秒|日(前|間|目)|週|年(前|間|来)|か月|\
    桁|ケタ|けた|台|代|_(以上|以下|未満)|錠|KG|キロ|CM|MG|ML|メートル|_(L|リットル|リッター)|(〜|から)#|、#(0|十)(台|くらい)";
const BEFORE_NEW_VALUE: &str = "(、|。| |%|回|/分|MMHG|です|でした|だった|が|で|あ|あっ|えー|えっと|て|ます|しました|いたしました|します|えました|\
    まし|た|は|の|こちら|うち|当隊|車内|測定|もう一度|くらい|ぐらい|したら|して|再検|再測定|測り直|測って|今|いま|現在|その後|→";

const ELSEWHERE: &str = "(自宅|家|家庭|施設|診療所|前医|近医|医院|クリニック|健診|外来|学校|職場)(で|での|の)(は|(朝|今朝|)測|検温|診察)|\
    (前|朝)に測(っ|定)|家庭血圧|自己測定|往診(医の|時)";
const EXAMINATION: &str = "(搬入|来院|到着|接触|現着|収容)時|現_症|こちら(の|で)|うちで|当隊";

struct Scan<'a> {
    text: &'a Text,
    heard: Vec<Heard>,
    is_oxygen_begun: bool,
}

pub fn find(context: &Context) -> Vec<Heard> {
    let text = context.text;
    let mut scan = Scan { text, heard: Vec::new(), is_oxygen_begun: false };
    let (mut start, is_elsewhere) = (0, measured_elsewhere(text));
    while start < text.chars().len() {
        let is_stale = context.scope(start) == Scope::Past
            || is_elsewhere[start]
            || text.follows(start, "(昨日|昨夜|昨晩|前日|#日前)(は|の~)|(普段|いつも|ふだん)(の|は|)");
        let kept = is_stale.then(|| (scan.heard.clone(), scan.is_oxygen_begun));
        let found = if text.splits_word(start) { None } else { scan.read(start) };
        if let Some(kept) = kept {
            (scan.heard, scan.is_oxygen_begun) = kept;
        }
        start = match found {
            Some((Some(measure), end)) => scan.new_values(measure, end),
            Some((None, end)) => end,
            None => start + 1,
        };
    }
    scan.heard
}

/// For each character, whether it reports what someone else measured, before an examination that follows.
fn measured_elsewhere(text: &Text) -> Vec<bool> {
    let places = 0..text.chars().len();
    let last_examination = places.clone().rfind(|index| text.has(*index, EXAMINATION)).unwrap_or(0);
    let follow = |is_elsewhere: &mut bool, index| {
        let has_ended = text.at(index) == '。' || index >= last_examination || text.has(index, EXAMINATION);
        *is_elsewhere = !has_ended && (*is_elsewhere || text.has(index, ELSEWHERE));
        Some(*is_elsewhere)
    };
    places.scan(false, follow).collect()
}

impl Scan<'_> {
    fn has(&self, wanted: Measure) -> bool {
        self.heard.iter().any(|heard| matches!(heard.said, Said::Measure(measure, _) if measure == wanted))
    }

    fn keep(&mut self, said: Said, span: Range<usize>) {
        self.heard.retain(|earlier| match (&earlier.said, &said) {
            // An old lower pressure does not go with a new upper one, nor old digits with a new total.
            (Said::Measure(Diastolic, _), Said::Measure(Systolic, _)) => false,
            (Said::Gcs(digits), Said::Measure(Gcs, total)) => digits.iter().sum::<u32>() == *total,
            (Said::Alert, Said::Measure(Jcs | Gcs, _)) => false,
            (Said::Measure(old, _), Said::Measure(new, _)) => old != new,
            (old, new) => std::mem::discriminant(old) != std::mem::discriminant(new),
        });
        self.heard.push(Heard { said, span });
    }

    /// What begins at `start`: which measure, if a bare number could follow on from it, and where it ends.
    fn read(&mut self, start: usize) -> Option<(Option<Measure>, usize)> {
        let text = self.text;
        for (measure, names, other_sense) in NAMES {
            let Some(name_end) = text.matches(start, names).filter(|_| !text.follows(start, other_sense))
            else {
                continue;
            };
            let number = text.skip(text.skip(name_end, AFTER_NAME), "、_");
            // The other arm, or on standing: the first stands.
            let is_comparison = self.has(measure)
                && text.contains(text.clause_before(start, 8).start..number, "左|右|下肢|立位|座位|坐位");
            let earlier = is_comparison.then(|| self.heard.clone());
            if let Some(end) = self.value(measure, start, number) {
                self.heard = earlier.unwrap_or(std::mem::take(&mut self.heard));
                return Some((Some(measure), end));
            }
        }
        self.unnamed(start).or_else(|| self.in_words(start).map(|end| (None, end)))
    }

    fn unnamed(&mut self, start: usize) -> Option<(Option<Measure>, usize)> {
        let text = self.text;
        let found = |measure, end: Option<usize>| end.map(|end| (Some(measure), end));
        if let Some(number) = oxygen::saturation_on_air(text, start) {
            return found(Spo2, self.value(Spo2, start, number));
        }
        if oxygen::is_started(text, start) {
            self.is_oxygen_begun = true;
            return found(
                Spo2OnOxygen,
                self.value(Spo2OnOxygen, start, oxygen::saturation_after(text, start)?),
            );
        }
        if let Some(number) = text.matches(start, "上(が|は)_") {
            return found(Systolic, self.value(Systolic, start, number));
        }
        if text.has(start, "上#(、|で|)_下") {
            return found(Systolic, self.value(Systolic, start, start + 1));
        }
        if let Some(number) = text.matches(start, "下(が|は)_").filter(|_| self.has(Systolic)) {
            return found(Diastolic, self.value(Diastolic, start, number));
        }
        if text.has(start, "意識(は|)_(#桁の|(I|II|III)(-|ー|の))") {
            return found(Jcs, self.value(Jcs, start, text.skip(start, "意識(は|)_")));
        }
        if let Some(end) = self.gcs_digits(start, start) {
            return Some((Some(Gcs), end));
        }
        if !numbers::starts_at(text, start) && !text.follows(start, "O2") {
            return None;
        }
        if let Some((tenths, end)) =
            oxygen::flow(text, start).filter(|_| !text.has(start.wrapping_sub(1), "O2#"))
        {
            self.is_oxygen_begun = true;
            self.keep(Said::Measure(Oxygen, tenths), start..end);
            let saturation = oxygen::saturation_after(text, end)
                .and_then(|number| self.value(Spo2OnOxygen, number, number));
            return saturation.map_or(Some((Some(Oxygen), end)), |end| Some((Some(Spo2OnOxygen), end)));
        }
        if text.has(start, "#/10")
            && !text.has(start, "#/10#")
            && text.contains(start.saturating_sub(12)..start, "痛")
        {
            return found(Pain, self.value(Pain, start, start));
        }
        if self.is_bare_pressure(start) {
            return found(Systolic, self.value(Systolic, start, start));
        }
        found(Temperature, self.is_bare_temperature(start).then(|| self.value(Temperature, start, start))?)
    }

    fn is_bare_pressure(&self, start: usize) -> bool {
        let text = self.text;
        let Some((upper, end)) = numbers::whole_at(text, start) else { return false };
        let lower = numbers::whole_at(text, end + 1).filter(|_| matches!(text.at(end), '/' | 'の'));
        lower.is_some_and(|(lower, _)| (60..=280).contains(&upper) && (30..upper - 10).contains(&lower))
            // A second pair is a newer one, unless it is there for comparison.
            && !(self.has(Systolic) && text.contains(text.clause_before(start, 14), "左|右|肢|位|立|座|前|朝|施設|自宅|家"))
    }

    /// 36度4分 can only be the body's. 39度の熱 may be yesterday's, and 38度 the room's.
    fn is_bare_temperature(&self, start: usize) -> bool {
        let text = self.text;
        let Some(end) = text.matches(start, "#(度#分|.#(度|℃))") else { return false };
        let is_vague = text.has(end, "前後|以上|まで|程度")
            || (text.at(end) == 'の' && text.contains(start.saturating_sub(12)..start, "から|前|昨|朝"));
        let is_shortened = text.has(start, "(5|6|7|8|9|五|六|七|八|九)度#分") && !text.has(end, "間|前|後");
        (is_shortened || numbers::at(text, start).is_some_and(|number| (340..=430).contains(&number.tenths)))
            && !is_vague
            && !self.has(Temperature)
            && !text.follows(start, "(気温|室温|水温|平熱|湯)(は|が|)_")
    }

    fn in_words(&mut self, start: usize) -> Option<usize> {
        let text = self.text;
        let is_after_pulse = || text.follows(start, "(脈(拍|)(は|)|#(回|/分|)(、|で|（|))_");
        let (said, end) = match text.at(start) {
            // The set phrase is how crews say JCS 0.
            _ if let Some(end) = text.matches(start, "(意識|レベル)(清明|クリア)") => {
                (Said::Measure(Jcs, 0), end)
            }
            _ if let Some(end) = text.matches(start, "(意識|レベル)(は|:)_(清明|クリア|はっきり)") => {
                (Said::Alert, end)
            }
            '不' if text.has(start, "不整") && is_after_pulse() => {
                (Said::Rhythm(Rhythm::Irregular), start + 2)
            }
            '整' if !is_noun(text.at(start + 1)) && is_after_pulse() => {
                (Said::Rhythm(Rhythm::Regular), start + 1)
            }
            _ => return None,
        };
        if !text.has(end, "(脈|)(で|とは~|)(は|)(な|あり(ませ))") {
            self.keep(said, start..end);
        }
        Some(end)
    }

    /// Follows 訂正、130の90 and 今は18, which do not name the measure again.
    fn new_values(&mut self, measure: Measure, mut end: usize) -> usize {
        let text = self.text;
        loop {
            let number = text.skip(end, &format!("{BEFORE_NEW_VALUE}|{CORRECTION})*"));
            let is_cued = text.contains(end..number, &format!("{CORRECTION}|再|測|今|いま|現在|その後|→"));
            let number = if is_cued { after_excuse(text, end..number).unwrap_or(number) } else { number };
            match is_cued.then(|| self.value(measure, number, number)).flatten() {
                Some(next) => end = next,
                None => return end,
            }
        }
    }

    /// Keeps the value at `number`, and gives its end. `start` is where its name began.
    fn value(&mut self, measure: Measure, start: usize, number: usize) -> Option<usize> {
        let text = self.text;
        let number = match measure {
            // 120から80に低下
            Systolic | Pulse | Breathing | Spo2 | Jcs
                if text.has(number, "#(%|回|)から#(%|回|)(に|まで|へ)") =>
            {
                text.skip(number, "#(%|回|)から")
            }
            _ => number,
        };
        let (value, end) = match measure {
            Systolic => return self.pressure(start, number),
            Gcs if let Some(end) = self.gcs_digits(start, number) => return Some(end),
            Gcs => count(text, number, 3..=15)?,
            Jcs => jcs(text, number)?,
            Temperature => temperature(text, number)?,
            Oxygen => numbers::at(text, number)
                .and_then(|flow| Some((flow.tenths, text.matches(flow.end, "L|リットル|リッター")?)))?,
            Diastolic => count(text, number, 10..=200)?,
            Pulse => count(text, number, 0..=300)?,
            Breathing => count(text, number, 0..=100)?,
            Pain => count(text, number, 0..=10)?,
            _ => count(text, number, 30..=100)?,
        };
        let is_on_oxygen =
            measure == Spo2 && oxygen::is_on_oxygen(text, start, number..end, self.is_oxygen_begun);
        self.keep(Said::Measure(if is_on_oxygen { Spo2OnOxygen } else { measure }, value), start..end);
        Some(end)
    }

    fn pressure(&mut self, start: usize, number: usize) -> Option<usize> {
        let text = self.text;
        let (upper, end) = count(text, number, 30..=320)?;
        // 170の、えー、170の94
        let hesitation = text.skip(end, "の(、| )*(えー|あー|えっと|えーと|えーっと)(、| )*");
        let has_restarted = hesitation > end && text.has(hesitation, "#の#");
        let (upper, end) = if has_restarted { count(text, hesitation, 30..=320)? } else { (upper, end) };
        let joined = text.matches(
            end,
            "の(、| )*(えー|えっと|えーと)(、| )*|_(/|の(、|)|オーバー|スラッシュ|対|-|ー)_|(で|、| )*下(が|は|)_| ",
        );
        let lower = joined.and_then(|lower| {
            count(text, lower, 10..=upper - 1).filter(|(_, end)| !text.has(*end, "度|.#|%|回"))
        });
        self.keep(Said::Measure(Systolic, upper), start..end);
        let Some((lower, end)) = lower else { return Some(end) };
        self.keep(Said::Measure(Diastolic, lower), start..end);
        Some(end)
    }

    /// `E3V4M6`, or after the scale's name also `3-4-6` and `346`.
    fn gcs_digits(&mut self, start: usize, from: usize) -> Option<usize> {
        let text = self.text;
        let (mut digits, mut end) = ([0; 3], from);
        for (digit, (letter, most)) in digits.iter_mut().zip([("E|イー", 4), ("V|ブイ", 5), ("M|エム", 6)])
        {
            let number = text.matches(
                end,
                &format!("(、| |-|/|・|の|)_({letter}{})_(:|が|は|)", if start == from { "" } else { "|" }),
            )?;
            *digit = numbers::digit(text.at(number)).filter(|digit| (1..=most).contains(digit))?;
            end = number + 1;
        }
        if is_numeral(text.at(end)) {
            return None;
        }
        self.keep(Said::Measure(Gcs, digits.iter().sum()), start..end);
        self.keep(Said::Gcs(digits), start..end);
        Some(end)
    }
}

/// Where the number stands in いや、プローブを付け直して97, unless the speaker has gone on to another measure.
fn after_excuse(text: &Text, cue: Range<usize>) -> Option<usize> {
    let is_another = |index| {
        NAMES.iter().any(|(_, names, _)| text.has(index, names)) || text.has(index, "酸素|血糖|上|下|。")
    };
    let next = (cue.end..cue.end + 16).find(|index| is_numeral(text.at(*index)) || is_another(*index))?;
    (text.contains(cue, CORRECTION) && text.follows(next, "(て|たら|ると)(、| |)")).then_some(next)
}

/// The bounds refuse what cannot be this measure. They are not clinical thresholds.
fn count(text: &Text, start: usize, possible: RangeInclusive<u32>) -> Option<(u32, usize)> {
    let is_reading = |end| !text.has(end, NOT_A_READING) && !text.has(end, "度|℃|回目");
    numbers::whole_at(text, start).filter(|(value, end)| possible.contains(value) && is_reading(*end))
}

/// `20`, `II-20` or `2桁の20`
fn jcs(text: &Text, start: usize) -> Option<(u32, usize)> {
    let after_group =
        text.matches(start, "(I|II|III)(桁|)_(-|ー|の|・|/|)_|(1|2|3|一|二|三)(桁(の|で|、| |)|_(-|ー|の)_)");
    let level = count(text, after_group.unwrap_or(start), 0..=300)?;
    JCS_LEVELS.contains(&level.0).then_some(level)
}

/// `36.4`, `36度4分`, and `8度5分` for 38.5.
fn temperature(text: &Text, start: usize) -> Option<(u32, usize)> {
    let number = numbers::at(text, start)?;
    let mut end = text.skip(number.end, "_(度|℃|°C)");
    let mut tenths = number.tenths;
    let tenth = numbers::digit(text.at(end))
        .filter(|_| !is_numeral(text.at(end + 1)) && !text.has(end + 1, "分(前|間)|時|日|回"));
    if let Some(tenth) = tenth.filter(|_| text.before(end) == '度' && number.whole().is_some()) {
        tenths += tenth + if (50..=90).contains(&tenths) { 300 } else { 0 };
        end = text.skip(end + 1, "分");
    }
    ((200..=450).contains(&tenths) && !text.has(end, NOT_A_READING)).then_some((tenths, end))
}
