//! One connection to a server-sent event stream. It uses fetch because EventSource hides the HTTP
//! status, cannot send a secret in a header, and can say OPEN when it is dead.

use super::js::{self, Listener, Thrown};
use gloo_timers::callback::Timeout;
use js_sys::Uint8Array;
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use web_sys::{AbortController, Headers, ReadableStreamDefaultReader, RequestCache, RequestInit, Response};

const FIRST_EVENT_MS: u32 = 8_000;
/// The server pings every ten seconds.
const SILENCE_MS: u32 = 25_000;

struct AbortOnDrop(AbortController);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Hands over each event's name and data until the stream ends, and then gives the HTTP status. It
/// ends by itself on silence, and whenever the device may have slept or changed networks.
pub async fn read(address: &str, bearer: &str, on_event: &dyn Fn(&str, &str)) -> Thrown<u16> {
    let connection = AbortOnDrop(AbortController::new()?);
    let close = || {
        let connection = connection.0.clone();
        move || connection.abort()
    };
    let on_offline = close();
    let _listeners = (
        js::on_wake(
            js::get(&connection.0, "abort").unchecked_into::<js_sys::Function>().bind0(&connection.0),
        ),
        Listener::new(&window(), "offline", Box::new(move |_| on_offline())),
    );
    let mut _deadline = Timeout::new(FIRST_EVENT_MS, close());

    let (request, headers) = (RequestInit::new(), Headers::new()?);
    headers.set("accept", "text/event-stream")?;
    if !bearer.is_empty() {
        headers.set("authorization", &format!("Bearer {bearer}"))?;
    }
    request.set_headers(&headers);
    request.set_signal(Some(&connection.0.signal()));
    request.set_cache(RequestCache::NoStore);
    let response: Response = js::awaited(window().fetch_with_str_and_init(address, &request)).await?;
    let Some(body) = response.body().filter(|_| response.ok()) else { return Ok(response.status()) };

    let reader: ReadableStreamDefaultReader = body.get_reader().unchecked_into();
    let mut unread = Vec::new();
    loop {
        let chunk = js::get(&js::awaited(reader.read()).await?, "value");
        if chunk.is_undefined() || connection.0.signal().aborted() {
            return Ok(response.status());
        }
        _deadline = Timeout::new(SILENCE_MS, close());
        unread.extend(chunk.unchecked_into::<Uint8Array>().to_vec());
        while let Some(end) = unread.windows(2).position(|pair| pair == b"\n\n") {
            let event: Vec<u8> = unread.drain(..end + 2).collect();
            let event = str::from_utf8(&event)
                .ok()
                .and_then(|text| text.strip_prefix("event:")?.split_once("\ndata:"));
            if let Some((name, data)) = event {
                on_event(name.trim(), data.trim());
            }
        }
    }
}
