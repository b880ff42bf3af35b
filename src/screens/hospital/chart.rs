//! A case as plain text, to copy into the chart or print.

use super::wording::standing_of;
use crate::api::payloads::hospital::CaseDetail;
use crate::browser::page;
use crate::ui::button::Button;
use domain::patient::Identity;
use leptos::prelude::*;
use leptos::task::spawn_local;

fn as_text(detail: &CaseDetail, identity: Option<&Identity>) -> String {
    let row = &detail.row;
    let mut facts = vec![("患者番号", row.number.to_string()), ("登録日時", row.registered_at.in_full())];
    facts.push(("救急隊", format!("{}（{}）", row.crew.name, row.crew.department)));
    facts.extend(identity.map(Identity::facts).unwrap_or_default());
    facts.extend(row.findings.facts(&detail.details));
    facts.extend(row.is_usual_hospital.then(|| ("受診歴", "当院かかりつけ".to_owned())));
    facts.extend(detail.triage.facts());
    // The triage names a category only if the crew chose it.
    facts.extend(detail.triage.category.is_empty().then(|| ("傷病分類", row.category.clone())));
    facts.extend(
        detail
            .vitals
            .iter()
            .map(|vitals| ("バイタル", format!("{} {}", vitals.at.clock(), vitals.summary()))),
    );
    facts.extend(detail.place.iter().filter_map(|place| Some(("出動場所", place.address.clone()?))));
    let media = [("写真", detail.photos.len(), "枚"), ("動画", detail.videos.len(), "本")];
    let media = media.into_iter().filter(|(_, count, _)| *count > 0);
    facts.extend(media.map(|(label, count, unit)| (label, format!("{count}{unit}"))));
    facts.extend([("自院の回答", standing_of(row)), ("救急隊への指示", row.instruction.clone())]);
    facts.extend(row.progress.facts());
    facts.extend(
        detail
            .questions
            .iter()
            .filter_map(|asked| Some(("質問", format!("{} → {}", asked.text, asked.reply.as_ref()?)))),
    );
    facts.extend(detail.notes.iter().map(|note| ("院内メモ", format!("{} {}", note.at.clock(), note.text))));
    facts
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(label, text)| format!("{label}：{text}\n"))
        .collect()
}

#[component]
pub fn ChartButtons(detail: Memo<CaseDetail>, identity: Memo<Option<Identity>>) -> AnyView {
    let (news, number) = (RwSignal::new(""), detail.with_untracked(|detail| detail.row.number.0));
    let copy = move || {
        let text = as_text(&detail.get_untracked(), identity.get_untracked().as_ref());
        spawn_local(async move {
            _ = news.try_set(if page::copy(&text).await {
                "コピーしました。"
            } else {
                "コピーできませんでした。"
            })
        });
    };
    view! {
        <div class="actions">
            <Button label="カルテ用にコピー" on_press=copy />
            <Button label="印刷" on_press=page::print />
            <Show when=move || identity.read().is_some()>
                <a class="button" href=format!("/hospital/cases/{number}/record") target="_blank">"救急搬送票"</a>
                <a class="button" href=format!("/hospital/cases/{number}/fhir") download>"FHIRで保存"</a>
                <a class="button" href=format!("/hospital/outcomes/{number}") target="_blank">"転帰を記録"</a>
            </Show>
        </div>
        <p class="hint" role="status">{news}</p>
    }
    .into_any()
}

/// All that a printer sees of the page. The type shrinks as the text grows, down to 8 pt; then it
/// takes more sheets.
#[component]
pub fn Sheet(detail: Memo<CaseDetail>, identity: Memo<Option<Identity>>) -> AnyView {
    let text = Memo::new(move |_| as_text(&detail.get(), identity.get().as_ref()));
    let density = move || match text.read().lines().map(|line| line.chars().count() / 40 + 1).sum::<usize>() {
        ..=32 => "1",
        33..=55 => "2",
        _ => "3",
    };
    // An attribute and not text, so that the screen's reader and its search meet each fact once.
    view! { <div class="sheet" data-density=density data-text=text /> }.into_any()
}
