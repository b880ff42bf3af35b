//! Hands requests to Leptos: rendering the hydrated screens, and calling server functions.

use super::assets::Program;
use super::pages::Document;
use super::{cannot_start, guards};
use crate::api::payloads::crew::Ambulance;
use crate::api::{ApiError, ErrorCode};
use crate::screens::loaded::ReportError;
use crate::server::auth::{Crew, Dispatcher, Staff};
use crate::server::care::ambulance;
use crate::server::records::App;
use axum::extract::{Path, Request, State};
use axum::http::HeaderValue;
use axum::http::header::{ACCEPT, CONTENT_SECURITY_POLICY};
use axum::response::{IntoResponse, Response};
use domain::rules::urgency;
use leptos::prelude::*;
use leptos_axum::ResponseOptions;
use serde::Serialize;
use std::sync::Arc;

/// A program, with what it must find in its page.
#[derive(Clone)]
enum Screen {
    Crew(Box<Result<Ambulance, ApiError>>),
    Scene,
    Staff,
}

pub async fn crew(State(app): State<App>, Path(token): Path<String>, request: Request) -> Response {
    let describe = async || {
        ambulance::describe(&app, &Crew::from_token(&app, &token).await?, Some(urgency::FORMAT)).await
    };
    let ambulance = describe().await;
    let refusal = ambulance.as_ref().err().map(|error| error.code.status());
    let mut page = render(app, Screen::Crew(Box::new(ambulance)), "患者登録", request).await;
    match refusal {
        Some(status) => *page.status_mut() = status,
        None => {
            _ = page.headers_mut().insert("cache-control", HeaderValue::from_static(guards::KEEP_FOR_WORKER))
        }
    }
    page
}

pub async fn account(State(app): State<App>, request: Request) -> Response {
    render(app, Screen::Staff, "ログイン", request).await
}

/// Taking `Staff` sends a visitor to the sign-in page. The data is guarded where it is read.
pub async fn hospital(State(app): State<App>, _: Staff, request: Request) -> Response {
    render(app, Screen::Staff, "救急患者の受入", request).await
}

pub async fn dispatch(State(app): State<App>, _: Dispatcher, request: Request) -> Response {
    render(app, Screen::Staff, "指令台", request).await
}

pub async fn commander(State(app): State<App>, request: Request) -> Response {
    render(app, Screen::Staff, "現場指揮", request).await
}

pub async fn scene(
    State(app): State<App>,
    Path(token): Path<String>,
    request: Request,
) -> Result<Response, ApiError> {
    Crew::from_token(&app, &token).await?;
    Ok(render(app, Screen::Scene, "多数傷病者の登録", request).await)
}

async fn render(app: App, screen: Screen, title: &'static str, request: Request) -> Response {
    let for_context = app.clone();
    let context = move || {
        provide_context(for_context.clone());
        let response = use_context::<ResponseOptions>().unwrap_or_default();
        if let Some(policy) = guards::content_security_policy(use_nonce().as_deref()) {
            response.insert_header(CONTENT_SECURITY_POLICY, policy);
        }
        provide_context(ReportError(Arc::new(move |code| response.set_status(code.status()))));
    };
    let path = request.uri().path().to_owned();
    let program = match screen {
        Screen::Crew(_) => Program::Crew,
        Screen::Scene => Program::Scene,
        Screen::Staff => Program::Staff,
    };
    let hotlines = match program {
        // The screen itself reports a token that is refused.
        Program::Crew | Program::Scene => cannot_start::hotlines(&app, &path).await.unwrap_or_default(),
        Program::Staff => Vec::new(),
    };
    let document = move || {
        let (screen, manifest, data) = match screen.clone() {
            Screen::Crew(ambulance) => {
                let data = data_block(crate::app::AMBULANCE, &ambulance);
                (crate::app::crew(&path, *ambulance), format!("{path}/manifest.webmanifest"), Some(data))
            }
            Screen::Scene => {
                (crate::app::scene(&path), path.replace("/scene", "/manifest.webmanifest"), None)
            }
            Screen::Staff => (crate::app::staff(), "/manifest.webmanifest".into(), None),
        };
        let head = view! {
            <link rel="manifest" href=manifest crossorigin="use-credentials" />
            <link rel="apple-touch-icon" href=super::assets::address("icon-192.png") />
            <script defer src=super::assets::address("cannot-start.js")></script>
            {program.scripts()}
        };
        let has_crew_styles = matches!(program, Program::Crew);
        let notice = cannot_start::notice(&hotlines);
        view! {
            <Document app=app.clone() title=title head=head.into_any() has_crew_styles>
                {notice}
                <div id="app">{screen}</div>
                <div id="crashed" class="crashed" role="alert" hidden>
                    <h2>"画面に問題が起きました"</h2>
                    <p>"この画面は更新されません。再読み込みしてください。急ぐときは電話で連絡してください。"</p>
                    <a class="button primary" href="" rel="external">"再読み込み"</a>
                </div>
                {data}
            </Document>
        }
    };
    leptos_axum::render_app_async_with_context(context, document)(request).await
}

/// With `<` escaped, no name in the data can end the element.
fn data_block(id: &'static str, data: &impl Serialize) -> AnyView {
    let json = serde_json::to_string(data).unwrap_or_default().replace('<', "\\u003c");
    view! { <script id=id type="application/json" inner_html=json></script> }.into_any()
}

pub async fn server_function(State(app): State<App>, mut request: Request) -> Response {
    // Asked for HTML, Leptos would redirect with the error in the URL.
    request.headers_mut().remove(ACCEPT);
    let context = move || provide_context(app.clone());
    let response = leptos_axum::handle_server_fns_with_context(context, request).await.into_response();
    if response.status().is_success() {
        return response;
    }
    // Leptos answers 500 to every error.
    let body = axum::body::to_bytes(response.into_body(), usize::MAX).await.unwrap_or_default();
    serde_json::from_slice::<ApiError>(&body)
        .unwrap_or_else(|_| ErrorCode::Unavailable.into())
        .into_response()
}
