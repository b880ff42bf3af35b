//! Registering a casualty in a few seconds: tag, sex and age, then the colour, which sends it.

use super::casualties::tag_label;
use crate::browser::{form, page};
use crate::ui::button::Button;
use crate::ui::dialog::Menu;
use crate::ui::field::{Choices, Keyboard, TextField};
use crate::ui::problem::MaybeProblem;
use domain::code::Code;
use domain::incident::{Colour, IncidentStep, start};
use domain::number;
use domain::patient::Sex;
use domain::patient::birth::MAX_AGE;
use leptos::prelude::*;
use std::sync::Arc;

const FORM: &str = "casualty-form";

/// Takes the refusal, or `None` once the casualty is safe.
pub type Outcome = Arc<dyn Fn(Option<String>) + Send + Sync>;

/// One to a page. It keeps what was typed until `send` reports success.
#[component]
pub fn CasualtyEntry(
    #[prop(into)] send: Callback<(IncidentStep, Outcome)>,
    #[prop(optional)] needs_tag: bool,
) -> AnyView {
    let (tag_error, age_error, news) =
        (RwSignal::new(None), RwSignal::new(None), RwSignal::new(String::new()));
    let (hydrated, noes) = (page::is_hydrated(), RwSignal::new(None));
    let (busy, problem) = (RwSignal::new(false), RwSignal::new(None));
    let register = move |colour: Colour| {
        let fields = form::read_fields(FORM);
        let typed = |name| fields.get(name).map_or("", |text| text.trim());
        let (tag, age) =
            (number::narrow(typed("tag")), number::whole(typed("age")).filter(|age| *age <= MAX_AGE));
        let is_bad_tag = (needs_tag && tag.is_empty()) || tag.chars().count() > 20;
        tag_error.set(is_bad_tag.then(|| "タッグ番号を20文字以内で入力してください".to_owned()));
        age_error.set(
            (age.is_none() && !typed("age").is_empty())
                .then(|| "年齢は0〜130の数字で入力してください".to_owned()),
        );
        noes.set(None);
        if is_bad_tag || age_error.read().is_some() {
            return page::focus(if is_bad_tag { "tag" } else { "age" });
        }
        let accepted = format!("{} を「{}」で受け付けました。", tag_label(&tag), colour.label());
        let sex = Sex::from_code(typed("sex")).unwrap_or(Sex::Unknown);
        let done = move |refusal: Option<String>| {
            if busy.try_set(false).is_some() {
                return;
            }
            if refusal.is_none() {
                form::reset(FORM);
                form::move_to("tag");
            }
            news.set(if refusal.is_none() { accepted.clone() } else { String::new() });
            problem.set(refusal);
        };
        busy.set(true);
        send.run((IncidentStep::Register { id: page::random_id(), tag, colour, sex, age }, Arc::new(done)));
    };
    let button = move |&colour: &Colour| {
        view! {
            <button
                type="button"
                class="button urgency"
                data-colour=colour.code()
                disabled=move || !hydrated.get() || busy.get()
                on:click=move |_| register(colour)
            >
                {colour.label()}
            </button>
        }
    };
    let helper = move || {
        let (finding, if_so) = start::after(noes.get()?).ok()?;
        let options = vec![
            ("yes".into(), format!("当てはまる（{}）", if_so.label())),
            ("no".into(), "当てはまらない".into()),
        ];
        let choose = move |answer: String| {
            let next = noes.get_untracked().unwrap_or(0) + 1;
            match start::after(next) {
                _ if answer == "yes" => register(if_so),
                Ok(_) => noes.set(Some(next)),
                Err(colour) => register(colour),
            }
        };
        Some(view! {
            <Menu
                title=format!("START：{finding}")
                options
                on_choose=choose
                on_close=move || noes.set(None)
            />
        })
    };
    view! {
        <form id=FORM class="stack" method="post" autocomplete="off">
            <div class="pairs">
                <TextField
                    name="tag"
                    label="タッグ番号"
                    error=tag_error.into()
                    keyboard=Keyboard::Digits
                    hint=String::new()
                />
                <TextField
                    name="age"
                    label="年齢"
                    error=age_error.into()
                    keyboard=Keyboard::Digits
                    hint="推定可".into()
                />
            </div>
            <Choices
                name="sex"
                label="性別"
                error=Signal::default()
                options=Sex::choices()
                ticked=Vec::new()
                many=false
            />
            <div class="actions colours" role="group" aria-label="区分を押すと登録します">
                {Colour::ALL.iter().map(button).collect_view()}
            </div>
            <Button label="START法で判定する" on_press=move || noes.set(Some(0)) />
            <p class="entry-news" role="status">
                {move || {
                    Some(news.get())
                        .filter(|news| !news.is_empty())
                        .unwrap_or("区分を押すと登録します。".into())
                }}
            </p>
            <MaybeProblem problem />
        </form>
        {helper}
    }
    .into_any()
}
