//! The … menu of a case, and every dialog that its screens open.

use super::add_photos::AddPhotos;
use super::call;
use super::entered::Entered;
use super::join::OfferCase;
use super::own_case::{Another, OpenCase};
use super::progress::Journey;
use super::sent_photos::SentPhotos;
use crate::api::payloads::crew::CrewCase;
use crate::ui::button::Button;
use crate::ui::dialog::{Back, Confirm, Dialog, Menu};
use crate::ui::line_box::LineBox;
use crate::ui::slim::Slim;
use domain::case::exchange::{CallResult, CrewStep, MOST_LINE_CHARS};
use domain::case::{Ending, Reason};
use domain::code::Code;
use domain::patient::form::{Field, Form};
use leptos::prelude::*;

const MINUTES: [&str; 8] = ["3", "5", "10", "15", "20", "30", "45", "60"];

/// The numbers are hospitals.
#[derive(Clone, Copy, PartialEq)]
pub enum Asking {
    More,
    Entered,
    Photos,
    JoinCode,
    Call(i64),
    Reason(i64),
    Category,
    Minutes,
    AgreedWith,
    Redirect,
    Undo { is_arrival: bool },
    End(Ending),
}

/// Call it untracked: a dialog keeps what it showed when it opened.
pub fn dialog(own: OpenCase, live: Memo<CrewCase>, question: Asking) -> AnyView {
    let case = live.get();
    let state = Journey::of(own, &case).state;
    let take = move |step: CrewStep| {
        own.take(step);
        own.close();
    };
    let amend = move |field: Field, value: &str| take(CrewStep::Amend { form: Form::from([(field, value)]) });
    match question {
        Asking::More => more(own, &case),
        Asking::Call(hospital) => call::dialog(own, &case, hospital),
        Asking::Entered => sheet(own, "登録した内容", view! { <Entered own case=live /> }.into_any()),
        Asking::JoinCode => sheet(own, "別の端末でも開く", view! { <OfferCase own /> }.into_any()),
        Asking::Photos => {
            sheet(own, "写真を送る", view! { <AddPhotos own /> <SentPhotos own case=live /> }.browser_only())
        }
        Asking::Reason(hospital) => {
            menu(own, "断られた理由（任意）", Reason::choices(), move |code| {
                take(CrewStep::CallResult {
                    hospital,
                    result: CallResult::Refused,
                    reason: Reason::from_code(&code),
                })
            })
        }
        Asking::Category => {
            let mut options = vec![(String::new(), "所見から自動で選ぶ".to_owned())];
            let categories =
                own.outbox.vehicle.ambulance.with_value(|ambulance| ambulance.categories.clone());
            options.extend(categories.into_iter().map(|name| (name.clone(), name)));
            menu(own, "傷病分類", options, move |name| amend(Field::Category, &name))
        }
        Asking::Minutes => {
            let options =
                MINUTES.iter().map(|&minutes| (minutes.into(), format!("あと{minutes}分"))).collect();
            menu(own, "到着の見込み", options, move |minutes| amend(Field::ArrivalMinutes, &minutes))
        }
        Asking::AgreedWith => {
            let hospitals = case.board.recipients.into_iter().map(|to| to.hospital);
            let options = hospitals.map(|hospital| (hospital.id.to_string(), hospital.name)).collect();
            menu(own, "電話で合意した病院", options, move |id| {
                take(CrewStep::Agree { hospital: id.parse().unwrap_or(0) })
            })
        }
        Asking::Redirect => {
            let name = state.destination().map(|hospital| case.board.name_of(hospital)).unwrap_or_default();
            let text =
                format!("{name}への搬送をやめ、搬送先調整中に戻します。この病院には電話でも伝えてください。");
            let step = CrewStep::Redirect { holder: state.holder };
            confirm(own, "搬送先を変更しますか", &text, "搬送先を変更する", step)
        }
        Asking::Undo { is_arrival } => {
            let (title, step) = match is_arrival {
                true => ("病院到着を取り消しますか", CrewStep::UndoArrive),
                false => ("現場出発を取り消しますか", CrewStep::UndoLeaveScene),
            };
            confirm(own, title, "記録した時刻を消します。あとでもう一度記録できます。", "取り消す", step)
        }
        Asking::End(ending @ Ending::Elsewhere) => {
            let send =
                move |place: String, _: Callback<()>| take(CrewStep::End { ending, place, hospital: None });
            view! {
                <Dialog title=ending.label() on_close=move || own.close()>
                    <LineBox
                        label="搬送先の名称"
                        action="記録して終了"
                        quick=&["名称を記録せずに終了"]
                        most=MOST_LINE_CHARS
                        on_send=send
                    />
                    <Back />
                </Dialog>
            }
            .browser_only()
        }
        Asking::End(ending) => {
            let hospital = state.destination().filter(|_| ending == Ending::HandedOver);
            let title = format!("「{}」として終了しますか", ending.label());
            let text = "病院の調整中の一覧から消えます。3時間以内なら再開できます。";
            confirm(own, &title, text, "終了する", CrewStep::End { ending, place: String::new(), hospital })
        }
    }
}

fn more(own: OpenCase, case: &CrewCase) -> AnyView {
    let Journey { state, has_left, has_arrived } = Journey::of(own, case);
    let (is_going, has_destination) = (state.ending.is_none(), state.destination().is_some());
    let has_standard = own.outbox.vehicle.ambulance.with_value(|ambulance| !ambulance.categories.is_empty());
    let category = format!("傷病分類：{}", if case.category.is_empty() { "未選択" } else { &case.category });
    let undo = if has_arrived { "病院到着を取り消す" } else { "現場出発を取り消す" };
    let ask = move |is_offered: bool, label: &str, question: Asking| {
        let label = label.to_owned();
        is_offered.then(|| view! { <Button label on_press=move || own.ask(question) /> }.into_any())
    };
    let end = move |is_offered: bool, ending: Ending| ask(is_offered, ending.label(), Asking::End(ending));
    let leave = move || {
        own.take(CrewStep::LeaveScene);
        own.close();
    };
    let can_agree = state.agreed.is_none() || state.has_two_destinations();
    let items = [
        ask(is_going && (has_left || has_arrived), undo, Asking::Undo { is_arrival: has_arrived }),
        ask(is_going && can_agree, "電話で合意した病院を記録", Asking::AgreedWith),
        ask(is_going && has_destination, "搬送先を変更", Asking::Redirect),
        ask(is_going && has_destination && !has_arrived, "到着の見込みを伝える", Asking::Minutes),
        (state.is_unplaced() && !has_left)
            .then(|| view! { <Button label="搬送先が決まる前に現場出発" on_press=leave /> }.into_any()),
        ask(is_going && has_standard, &category, Asking::Category),
        ask(true, "登録した内容・救急搬送票", Asking::Entered),
        ask(is_going, "別の端末でも開く", Asking::JoinCode),
        is_going.then(|| view! { <Another own /> }.into_any()),
        end(is_going && has_destination, Ending::HandedOver),
        end(is_going, Ending::Elsewhere),
        end(is_going, Ending::NotTransported),
        end(is_going, Ending::Mistake),
    ];
    let buttons: Vec<AnyView> = items.into_iter().flatten().collect();
    sheet(own, "そのほかの操作", view! { <div class="more-menu">{buttons}</div> }.browser_only())
}

fn menu(
    own: OpenCase,
    title: &'static str,
    options: Vec<(String, String)>,
    choose: impl Fn(String) + Send + Sync + 'static,
) -> AnyView {
    view! { <Menu title options on_choose=choose on_close=move || own.close() /> }.into_any()
}

fn confirm(own: OpenCase, title: &str, text: &str, action: &'static str, step: CrewStep) -> AnyView {
    let (title, text) = (title.to_owned(), text.to_owned());
    let take = move || own.take(step.clone());
    view! { <Confirm title text action on_confirm=take on_close=move || own.close() /> }.into_any()
}

fn sheet(own: OpenCase, title: &'static str, content: AnyView) -> AnyView {
    let close = move || own.close();
    view! {
        <Dialog title on_close=close>
            {content}
            <div class="stack sheet-foot"><Button label="閉じる" on_press=close /></div>
        </Dialog>
    }
    .browser_only()
}
