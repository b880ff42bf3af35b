//! The wizard's four steps, and the side pages of each. All are in one form at once, and the address
//! says which is showing: so back and reload keep the place, and links work before the WASM arrives.

use crate::browser::page;
use crate::ui::slim::Slim;
use leptos::prelude::*;

pub const FIRST: &str = "step-1";
pub const SENDING: &str = "step-4-sending";
const STEPS: usize = 4;
/// Id and title, with the steps first. A side page's id begins with its step's.
const PANES: [(&str, &str); 14] = [
    (FIRST, "患者"),
    ("step-2", "バイタル"),
    ("step-3", "所見"),
    ("step-4", "経過"),
    (SENDING, "通知先"),
    ("step-1-complaint", "ほかの主訴"),
    ("step-1-name", "氏名・生年月日"),
    ("step-1-history", "既往歴"),
    ("step-1-photos", "写真・動画"),
    ("step-1-menu", "メニュー"),
    ("step-4-hospital", "かかりつけ・受診歴"),
    ("step-4-family", "家族・最終食事"),
    ("step-4-life", "生活・介護"),
    ("step-4-care", "処置・到着予定"),
];

/// The id of the pane that is showing, or that the review was opened from.
#[derive(Clone, Copy)]
pub struct Place(Memo<&'static str>);

impl Place {
    pub fn follow_address() -> Place {
        let fragment = page::fragment();
        Place(Memo::new(move |earlier: Option<&&'static str>| {
            let fragment = fragment.get();
            let named = PANES.iter().map(|(id, _)| *id).find(|id| *id == fragment);
            named.or(earlier.copied().filter(|_| fragment == "review")).unwrap_or(FIRST)
        }))
    }

    pub fn track(self) {
        self.0.track();
    }

    pub fn is_first(self) -> bool {
        self.0.get() == FIRST
    }

    pub fn come_back(self) {
        page::set_fragment(self.0.get_untracked(), true);
    }

    pub fn pane(self, id: &'static str, content: AnyView) -> AnyView {
        view! {
            <section id=id class="pane" class:current=move || self.0.get() == id aria-label=title(id)>
                {content}
            </section>
        }
        .served()
    }

    pub fn tabs(self) -> AnyView {
        let tab = move |(index, (id, title)): (usize, (&'static str, &'static str))| {
            let current = move || self.0.get().starts_with(id).then_some("step");
            view! { <a href=format!("#{id}") aria-current=current>{format!("{} {title}", index + 1)}</a> }
        };
        view! {
            <nav class="steps" aria-label="入力の手順">
                {PANES.into_iter().take(STEPS).enumerate().map(tab).collect_view()}
                <a href="#step-1-menu" aria-label="メニュー">"⋯"</a>
            </nav>
        }
        .served()
    }

    /// On to the next step, or from a side page back to its own.
    pub fn onward(self) -> AnyView {
        let target = move || {
            let here = self.0.get();
            let step = PANES.iter().position(|(id, _)| here.starts_with(*id)).unwrap_or(0);
            match PANES[step] {
                (id, _) if id == here => (PANES[step + 1].0, format!("{} ›", PANES[step + 1].1)),
                (id, title) => (id, format!("‹ {title}")),
            }
        };
        view! { <a class="button onward" href=move || format!("#{}", target().0)>{move || target().1}</a> }
            .served()
    }
}

pub fn title(id: &str) -> &'static str {
    PANES.iter().find(|(other, _)| *other == id).map_or("", |(_, title)| *title)
}
