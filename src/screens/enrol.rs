use super::loaded::{loaded, refusal};
use super::sign_in::PasskeyButton;
use crate::api::payloads::account::Invitation;
use crate::api::{Result, account};
use crate::browser::passkey;
use futures::future::LocalBoxFuture;
use leptos::prelude::*;
use leptos_router::hooks::use_params_map;

/// Opening an invitation does not use it up, since mail scanners open links.
#[component]
pub fn Enrol() -> AnyView {
    let token =
        StoredValue::new(use_params_map().with_untracked(|params| params.get("token")).unwrap_or_default());
    loaded(
        move || account::open_invitation(token.get_value()),
        move |found| match found {
            Ok(invitation) => view! { <Invited invitation token /> }.into_any(),
            Err(error) => refusal("招待を開けません", error),
        },
    )
}

#[component]
fn Invited(invitation: Invitation, token: StoredValue<String>) -> AnyView {
    let enrol = move || -> LocalBoxFuture<'static, Result<String>> {
        Box::pin(async move {
            let ceremony = account::start_enrolment(token.get_value()).await?;
            let credential = passkey::create(&ceremony.options).await?;
            account::finish_enrolment(token.get_value(), ceremony.id, credential).await
        })
    };
    view! {
        <main class="page narrow">
            <h1>"この端末を登録"</h1>
            <p><strong>{format!("{}　{}", invitation.organisation, invitation.name)}</strong></p>
            <p>"パスキーを登録すると、次からは端末の顔認証・指紋・PINだけでログインできます。"</p>
            <PasskeyButton label="パスキーを登録" run=enrol />
            <a class="back" href=format!("/invite/{}/password", token.get_value()) rel="external">
                "パスキーを使えない端末では、パスワードを設定"
            </a>
        </main>
    }
    .into_any()
}
