//! Whether a word is about this patient, now: negation, the past, and the family.

use super::Subject;
use super::text::{Text, is_break};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stance {
    Present,
    Denied,
    Past,
    /// Someone else's, or said to be unknown.
    Unrelated,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Today,
    /// After a spoken 既往は, which often runs on into today's vital signs.
    History,
    Past,
    Family,
}

pub const RELATIVE: &str = "(お|ご|)(父|母|兄|姉|弟|妹|祖父|祖母|叔父|叔母|伯父|伯母|夫|妻|主人|旦那|奥|息子|娘|長男|長女|次男|\
    次女|孫|子|両親|家族|友人|同僚|同居人|同乗者|運転手|相手|通報者|付き添い)(親|方|)(さん|様|ちゃん|)";
/// Otherwise, this is how a crew describes an old patient.
const GRANDPARENT: &str = "お(じい|ばあ)(さん|ちゃん)";
/// A speaker taking back what was just said.
pub const CORRECTION: &str = "訂正|失礼|すみません|すいません|ごめんなさい|間違|まちが|違う|違い|ちがう|いや|いえ|もとい|\
    (じゃ|では|で)なく|正しくは";

const HEADING: &str =
    "(既往歴|既往症|既往|生活歴|家族歴|現病歴|現_症|主訴|症状|所見|経過|バイタル)(（~~）|)_:";
const SPOKEN_HISTORY: &str = "(既往歴|既往症|既往|持病|基礎疾患)(は|には|に|として|としては| )";
const ANOTHER_ILLNESS: &str =
    "(、| )_(@|と|・|うつ|がん)*(症|病|炎|癌|がん|塞|圧|血|全|瘤|息|細動|折|卒中|解離|患|かん|術)";
const EARLIER: &str = "(#|数|半)(年|か月)(半|)(以上|ほど|くらい|ぐらい|)前|#歳(時|の時|のとき|頃|ごろ|から|のころ|の頃)|#年来|以前|過去に|\
    昔|去年|昨年|先月|前回|前にも|普段|ふだん|いつもは|いつもの|平常|平素|日頃|もともと|元々|幼少|小児期|若い頃|後遺症|健診では|健康診査では";
const NOW: &str = "本日|今日|今朝|今夜|今回|今は|いまは|こちら|(今|いま)#|現在|昨日|昨夜|昨晩|昨夕|先ほど|さっき|突然|急に|(#|数)(分|時間|日|週間)(ほど|)前|\
    接触時|到着時|搬入時|来院時|救急";
/// A relative who found or helped the patient is not the one who is ill.
const WITNESS: &str = "発見|目撃|通報|要請|同乗|胸骨圧迫|CPR|蘇生|心臓マ|AED|測|帰宅|訪問";

const BEFORE_NEGATION: &str = "(感|症状|発作|所見|徴候|兆候|訴え|自覚|出現|内服|服用|服薬|使用|投与|注射|既往|歴|可能性|疑い|指示|希望|\
    書面|意思|表示|取得|確認|使った|飲んだ|こと|障害|など|等|薬|剤|類|み|さ|く|れ|っ|ち|け|の|は|も|を|が|で|に| |:|特に|とくに|明らかな|全く|まったく|一切|今|いま|現在|本人|もう|まだ|\
    (、|)(ともに|共に|いずれ|どちら|すべて|全て|どれ)|あり|飲んで|のんで|使って|打って|打撲|し|せ|され|て|い|おり|おら|出て|認め|みとめ|見当たり|見当たら|見受けられ|見られ|みられ|伴わ|伴い|\
    受けて|やって|じゃ)*";
const NEGATION: &str = "なし|無し|ナシ|ない|無い|なく|無く|なかった|ません|ず|陰性|否定|マイナス|（-）";
const ONLY_LOOKS_NEGATIVE: &str =
    "ず(っ|つ|き|ん)|(なく|無く)な|否定(は|も|)(でき|出来|しきれ)|ないと(は|も)(言え|いえ)";
const LISTED: &str = "(@|強い|激しい|明らかな|けいれん|めまい|しびれ|ろれつ|ふらつき|むくみ|じんましん|冷や汗|吐き気|息切れ|息苦しさ|痛み|けが|やけど|\
    かゆみ|だるさ|もつれ|こわばり|ふるえ|まひ|せき|@(れ|み|さ|しさ)|(しゃべ|@)(かし|し|き|り|べ|み|え|)(にくさ|づらさ)|(@)(え|せ|げ|め|す|)る薬)";
/// When one of these is missing, that is a symptom: 頭痛と意識がない.
const VITAL_NOUN: &str =
    "(意識|反応|呼吸|脈|食欲|元気|力|活気|感覚|記憶|改善|効果|変化|既往|持病|他)(が|は|も|の|な|無|あ)";

pub struct Context<'a> {
    pub text: &'a Text,
    scopes: Vec<Scope>,
}

impl Context<'_> {
    pub fn of(text: &Text, subject: Subject) -> Context<'_> {
        let usual = if subject == Subject::Today { Scope::Today } else { Scope::Past };
        let mut context = Context { text, scopes: vec![usual; text.chars().len()] };
        let mut is_about_a_child = false;
        for start in 0..text.chars().len() {
            let is_subject = start == 0 && subject == Subject::Today;
            if let Some(end) = text.matches(start, HEADING) {
                context.mark_section(start, end);
            } else if let Some(end) = text.matches(start, SPOKEN_HISTORY) {
                context.mark_spoken_history(start, end);
            } else if let Some(end) = text.matches(start, EARLIER) {
                context.mark_past(start, end);
            } else if let Some(end) = text.matches(start, RELATIVE).filter(|_| !is_subject) {
                context.mark_relative(start, end);
            } else if let Some(end) = text.matches(start, GRANDPARENT).filter(|_| is_about_a_child) {
                context.mark_relative(start, end);
            }
            is_about_a_child |= text.has(start, "(男|女)(の子|児)");
        }
        context
    }

    pub fn scope(&self, index: usize) -> Scope {
        self.scopes.get(index).copied().unwrap_or(Scope::Today)
    }

    fn mark(&mut self, span: Range<usize>, scope: Scope) {
        let marked = self.scopes.iter_mut().take(span.end).skip(span.start);
        marked.filter(|old| **old != Scope::Family).for_each(|old| *old = scope);
    }

    /// The first place from `start` that `is_end` accepts, looking no further than `most`.
    fn end(&self, start: usize, most: usize, is_end: &dyn Fn(usize) -> bool) -> Option<usize> {
        (start..=self.scopes.len()).take(most).find(|index| is_end(*index))
    }

    fn mark_section(&mut self, heading: usize, start: usize) {
        let text = self.text;
        let scope = match text.at(heading) {
            '既' | '生' => Scope::Past,
            '家' => Scope::Family,
            _ => return,
        };
        let next_heading = self.end(start, 300, &|index| text.has(index, HEADING));
        let end = next_heading.or_else(|| self.end(start, 300, &|index| text.at(index) == '。'));
        self.mark(start..end.unwrap_or(start), scope);
    }

    fn clause_end(&self, start: usize) -> usize {
        let is_end = |index| is_break(self.text.at(index)) || self.text.has(index, NOW);
        self.end(start, 25, &is_end).unwrap_or(start + 25)
    }

    fn mark_spoken_history(&mut self, heading: usize, start: usize) {
        // 心不全の既往 looks back, not on.
        if self.text.before(heading) == 'の' && !self.text.follows(heading, "(本人|患者|方)の") {
            return;
        }
        let mut end = self.clause_end(self.text.skip(start, "(、| )*"));
        for _ in 0..12 {
            let is_whole =
                |next: &usize| is_break(self.text.at(*next)) || self.text.has(*next, "で|が|あり|の既往");
            let next = self.text.matches(end, ANOTHER_ILLNESS).filter(is_whole);
            end =
                next.filter(|_| !self.text.has(end, "(、| )*(吐血|下血|喀血|鼻血|出血|血圧)")).unwrap_or(end);
        }
        self.mark(start..end, Scope::History);
    }

    /// Speech moves on with each clause. Prose stays in the past to the end of its sentence.
    fn mark_past(&mut self, marker: usize, start: usize) {
        let text = self.text;
        if text.has(start, "(と|どおり|通り|より|は(な|あり))") {
            return;
        }
        let full_stop = self.end(start, 120, &|index| text.at(index) == '。');
        let prose_end = full_stop.filter(|end| {
            text.follows(*end, "た|いる|ある|いう")
                && !text.follows(*end, "(ま|で)した")
                && !text.contains(start..*end, "救急")
        });
        let end = match prose_end {
            Some(end) => self.end(start, end - start, &|index| text.has(index, NOW)).unwrap_or(end),
            None => {
                let end = self.clause_end(text.skip(start, "(に|から|より|は|)(、| )"));
                // What has lasted since then is only the background to what follows.
                let cause = self.end(start, end - start, &|index| text.has(index, "で@|ですが|があって"));
                cause.filter(|_| text.has(start, "から|より")).unwrap_or(end)
            }
        };
        self.mark(marker..end, Scope::Past);
    }

    fn mark_relative(&mut self, relative: usize, start: usize) {
        let text = self.text;
        // 男子は and 様子が are nobody's child.
        if text.at(relative) == '子' || text.follows(relative + 1, "丈夫|農夫|僧帽|分母") {
            return;
        }
        let Some(subject_end) = text.matches(start, "(（|)(#歳|)(）|)(が|は|も|に|には)") else {
            return;
        };
        let illnesses = "(#歳(で(、|)|時に|の時に)|前に|@|と|や|の|・|くも膜|がん|てんかん|うつ|けいれん)*";
        let end = text.skip(subject_end, illnesses);
        // What they take for it is theirs too.
        let treated = text.matches(end, "(で|のため|に対して|に|にて)(、|)(@|と|や|・)*(を|の|)(内服|服用|服薬|飲ん|注射|使|打っ|治療|透析|通院)");
        let end =
            treated.filter(|_| end > subject_end && !text.contains(end..end + 8, "本人|患者")).unwrap_or(end);
        let has_seen_it =
            text.has(end, "に気|を(発見|目撃|確認|認め|見)|(し|れ)てい(る|た)(の|ところ)|よ(る|れ)|対し");
        if !has_seen_it && !text.contains(subject_end..end, WITNESS) {
            self.mark(subject_end..end, Scope::Family);
        }
    }

    /// `may_open_list` allows 頭痛、嘔吐はない to deny both. The first complaint must not be lost that way.
    pub fn stance(&self, span: &Range<usize>, may_open_list: bool) -> Stance {
        let (text, end) = (self.text, span.end);
        let is_history = text.follows(span.start, "陳旧性|慢性|既往の|慢性的な")
            || text.has(
                end,
                "(症|病|)((の|による|)(後に|後で|既往|後遺症|手術歴|術後|治療歴|入院歴|歴)|(で|のため|にて)(通院|治療中|内服|加療中|かかりつけ|入院した)|\
                 (を|も|は|)(指摘|やって|患)|(を|が|に|)(起こし|起こっ|し|なっ|れ|)(た|だ)こと|持ち)",
            );
        let is_worse = text.has(end, "(が|も|は)~(悪化|増悪|増強|強くな|ひどく|再発)");
        match self.scope(span.start) {
            Scope::Family => Stance::Unrelated,
            _ if text.has(end, "(の有無|の内服|の服用|かどうか|か|)(は|)(不明|未確認|わから|分から)") => {
                Stance::Unrelated
            }
            _ if text.has(end, &format!("(~(る|た)の|)は{RELATIVE}(で|の(ほう|方|薬))")) => {
                Stance::Unrelated
            }
            _ if self.is_denied(end, may_open_list) => Stance::Denied,
            Scope::Past | Scope::History if !is_worse => Stance::Past,
            _ if is_history => Stance::Past,
            _ => Stance::Present,
        }
    }

    /// Follows a list to the negation that may end it.
    fn is_denied(&self, mut end: usize, may_open_list: bool) -> bool {
        let text = self.text;
        let item = format!("{LISTED}({LISTED}|の)*");
        let mut has_crossed_comma = false;
        for _ in 0..7 {
            if let Some(tail) = self.negation(end) {
                let is_of_all =
                    text.contains(tail.clone(), "ともに|共に|いずれ|どちら|すべて|全て|どれ|など|等");
                return !has_crossed_comma || is_of_all || (may_open_list && text.contains(tail, "は|を"));
            }
            let joined = text.skip(end, "(感|症状|み|さ|薬)*");
            let Some(next) = text.matches(joined, "や|と|とか|も|・|/|および|及び|または|又は|、(および|)")
            else {
                return false;
            };
            // 胸痛、冷汗や嘔吐はない is as unsure as with a comma alone.
            has_crossed_comma =
                (has_crossed_comma || text.at(joined) == '、') && !text.has(joined, "(、|)(および|及び)");
            match text.matches(next, &item).filter(|_| !text.has(next, VITAL_NOUN)) {
                Some(item_end) if item_end - next <= 14 => end = item_end,
                _ => return false,
            }
        }
        false
    }

    fn negation(&self, start: usize) -> Option<Range<usize>> {
        let text = self.text;
        let furthest = text.skip(start, BEFORE_NEGATION);
        let word = (start..=furthest).find(|index| {
            text.has(*index, NEGATION)
                && !text.has(*index, ONLY_LOOKS_NEGATIVE)
                && !text.follows(*index + 1, "いず")
        })?;
        // 痛くて and あり have already said yes.
        (!text.contains(start..word, "くて|あり(@| )")).then_some(start..word)
    }
}
