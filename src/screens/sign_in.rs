use crate::api::{Result, account};
use crate::browser::{page, passkey};
use crate::ui::problem::MaybeProblem;
use futures::future::LocalBoxFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos_router::hooks::use_query_map;
use leptos_router::location::Url;

/// Where to go after signing in. Only to the user's own pages, so that a link cannot lead off the site.
pub fn destination<'a>(home: &'a str, wanted: &'a str) -> &'a str {
    let is_own = wanted.starts_with(home) || wanted == "/account";
    if is_own && wanted.bytes().all(|b| b.is_ascii_graphic()) { wanted } else { home }
}

#[component]
pub fn SignIn() -> AnyView {
    let wanted = use_query_map().with_untracked(|query| query.get("next")).unwrap_or_default();
    let by_password = format!("/login/password?next={}", Url::escape(&wanted));
    let sign_in = move || -> LocalBoxFuture<'static, Result<String>> {
        let wanted = wanted.clone();
        Box::pin(async move {
            let ceremony = account::start_sign_in().await?;
            let home = account::finish_sign_in(ceremony.id, passkey::get(&ceremony.options).await?).await?;
            Ok(destination(&home, &wanted).into())
        })
    };
    view! {
        <main class="page narrow">
            <h1>"Hanso にログイン"</h1>
            <PasskeyButton label="パスキーでログイン" run=sign_in />
            <p class="hint">"初めての端末では、管理者から届いた招待リンクを開いてください。"</p>
            <nav class="links" aria-label="ほかの方法">
                <a href=by_password rel="external">"パスワードでログイン"</a>
                <a href="/privacy" rel="external">"プライバシーポリシー"</a>
            </nav>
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
