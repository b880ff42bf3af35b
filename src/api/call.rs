use super::Result;
use crate::server::auth::sessions::SignedIn;
use crate::server::auth::{Dispatcher, Staff, Visitor};
use crate::server::platform::fault;
use crate::server::records::App;
use axum::http::header::SET_COOKIE;
use axum::http::request::Parts;
use leptos::prelude::use_context;
use leptos_axum::ResponseOptions;

/// The request that a server function is answering, whether called over HTTP or while rendering.
pub struct Call {
    pub app: App,
    pub visitor: Visitor,
    response: ResponseOptions,
}

impl Call {
    pub fn current() -> Result<Call> {
        let context = || Some((use_context::<App>()?, use_context::<Parts>()?, use_context()?));
        let (app, request, response) =
            context().ok_or_else(|| fault("a server function ran outside a request"))?;
        Ok(Call { visitor: Visitor::of(&app, &request), app, response })
    }

    pub async fn staff(&self) -> Result<Staff> {
        Staff::of(&self.app, &self.visitor).await
    }

    pub async fn dispatcher(&self) -> Result<Dispatcher> {
        Dispatcher::of(&self.app, &self.visitor).await
    }

    /// Hands a new session to the browser, and returns the user's home page.
    pub fn keep(&self, signed_in: SignedIn) -> String {
        if let Ok(cookie) = signed_in.cookie.parse() {
            self.response.append_header(SET_COOKIE, cookie);
        }
        signed_in.home.into()
    }
}
