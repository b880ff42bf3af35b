use crate::api::{Result, account};
use crate::browser::{page, passkey};
use crate::ui::notice::MaybeProblem;
use futures::future::LocalBoxFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos_router::hooks::use_query_map;

#[component]
pub fn SignIn() -> AnyView {
    let wanted = use_query_map().with_untracked(|query| query.get("next"));
    let sign_in = move || -> LocalBoxFuture<'static, Result<String>> {
        let wanted = wanted.clone();
        Box::pin(async move {
            let ceremony = account::start_sign_in().await?;
            let home = account::finish_sign_in(ceremony.id, passkey::get(&ceremony.options).await?).await?;
            // Only a page under the user's home, so that a link cannot lead off the site.
            Ok(wanted.filter(|wanted| wanted.starts_with(&home)).unwrap_or(home))
        })
    };
    view! {
        <main class="page narrow">
            <h1>"Hanso にログイン"</h1>
            <PasskeyButton label="パスキーでログイン" run=sign_in />
            <p class="hint">"初めての端末では、管理者から届いた招待リンクを開いてください。"</p>
        </main>
    }
    .into_any()
}

/// Runs a passkey ceremony, then goes to the page that it returns.
#[component]
pub fn PasskeyButton(
    label: &'static str,
    run: impl Fn() -> LocalBoxFuture<'static, Result<String>> + 'static,
) -> AnyView {
    let hydrated = page::is_hydrated();
    let busy = RwSignal::new(false);
    let problem = RwSignal::new(None);
    let press = move |_| {
        let ceremony = run();
        busy.set(true);
        problem.set(None);
        spawn_local(async move {
            match ceremony.await {
                Ok(next) => page::go_to(&next),
                Err(error) => problem.set(Some(error.message)),
            }
            busy.set(false);
        });
    };
    view! {
        <button class="button primary" disabled=move || busy.get() || !hydrated.get() on:click=press>{label}</button>
        <MaybeProblem problem />
    }
    .into_any()
}
