//! The service worker and Web Push.

use super::js::{self, Thrown};
use super::page;
use leptos::prelude::window;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use web_sys::{MessageChannel, Notification, PushSubscriptionOptionsInit, ServiceWorkerRegistration};

const FIRST_RETRY_MS: f64 = 5000.0;
const LONGEST_RETRY_MS: f64 = 600_000.0;
/// A worker that the browser stops in mid-download never answers.
const ANSWER_WITHIN_MS: i32 = 60_000;

/// Installs the service worker, which keeps this page if it is a crew's form. A signal lost meanwhile
/// would leave the form unable to open offline, so this tries again.
pub fn install() {
    if js::get(&window().navigator(), "serviceWorker").is_undefined() {
        return;
    }
    spawn_local(async {
        let mut wait = FIRST_RETRY_MS;
        while !install_and_keep().await.unwrap_or(false) {
            page::pause(wait).await;
            wait = LONGEST_RETRY_MS.min(2.0 * wait);
        }
    });
}

async fn registration() -> Thrown<ServiceWorkerRegistration> {
    js::awaited(window().navigator().service_worker().ready()?).await
}

/// False if it is worth another try.
async fn install_and_keep() -> Thrown<bool> {
    js::awaited::<JsValue>(window().navigator().service_worker().register("/sw.js")).await?;
    let Some(worker) = registration().await?.active() else { return Ok(false) };
    let channel = MessageChannel::new()?;
    let answer = js::called_back(&mut |done| {
        channel.port1().set_onmessage(Some(&done));
        js::call_after(ANSWER_WITHIN_MS, &done);
    });
    let path = window().location().pathname()?;
    worker.post_message_with_transferable(&path.into(), &js_sys::Array::of1(&channel.port2()))?;
    Ok(js::get(&answer.await?, "data").is_truthy())
}

/// `granted`, `denied`, `default` or `unsupported`.
pub fn push_permission() -> String {
    let permission = js::get(&js::get(&window(), "Notification"), "permission").as_string();
    permission.filter(|_| js::get(&window(), "PushManager").is_truthy()).unwrap_or("unsupported".into())
}

/// Must follow a tap directly.
pub async fn ask_push_permission() {
    if let Ok(asking) = Notification::request_permission() {
        _ = js::awaited::<JsValue>(asking).await;
    }
}

/// `key` is the server's, in base64url. Returns the subscription as JSON.
pub async fn subscribe(key: &str) -> Option<String> {
    let options = PushSubscriptionOptionsInit::new();
    options.set_user_visible_only(true);
    js::set(&options, "applicationServerKey", key);
    let manager = registration().await.ok()?.push_manager().ok()?;
    let mut subscribed = js::awaited::<JsValue>(manager.subscribe_with_options(&options).ok()?).await;
    // A subscription made with an earlier key is useless, and the browser refuses another while it lasts.
    if subscribed.as_ref().is_err_and(|error| js::get(error, "name") == "InvalidStateError") {
        let earlier: JsValue = js::awaited(manager.get_subscription().ok()?).await.ok()?;
        js::awaited::<JsValue>(js::call(&earlier, "unsubscribe", JsValue::UNDEFINED).ok()?).await.ok()?;
        subscribed = js::awaited(manager.subscribe_with_options(&options).ok()?).await;
    }
    js_sys::JSON::stringify(&subscribed.ok()?).ok()?.as_string()
}
