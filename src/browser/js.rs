//! Turns the browser's callbacks into futures and owned values.

use js_sys::{Function, Promise, Reflect};
use leptos::prelude::{document, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Event, EventTarget};

pub type Thrown<T> = Result<T, JsValue>;

/// For an API that web-sys lacks, or that a browser may. Undefined when it is missing.
pub fn get(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

pub fn set(object: &JsValue, name: &str, value: impl Into<JsValue>) {
    _ = Reflect::set(object, &name.into(), &value.into());
}

pub fn call(object: &JsValue, method: &str, argument: impl Into<JsValue>) -> Thrown<JsValue> {
    get(object, method).dyn_into::<Function>()?.call1(object, &argument.into())
}

pub async fn awaited<T: JsCast>(promise: impl Into<JsValue>) -> Thrown<T> {
    Ok(JsFuture::from(promise.into().unchecked_into::<Promise>()).await?.unchecked_into())
}

/// Waits until the function that `start` is given is called, and returns its first argument.
pub fn called_back(start: &mut dyn FnMut(Function)) -> JsFuture {
    Promise::new(&mut |resolve, _| start(resolve)).into()
}

pub fn call_after(milliseconds: i32, function: &Function) {
    _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(function, milliseconds);
}

/// Listens until it is dropped.
pub struct Listener {
    target: EventTarget,
    event: &'static str,
    closure: Closure<dyn Fn(Event)>,
}

impl Listener {
    /// In the capturing phase, so that nothing on the page can keep the event from it.
    pub fn new(target: &EventTarget, event: &'static str, handle: Box<dyn Fn(Event)>) -> Listener {
        let closure = Closure::wrap(handle);
        _ = target.add_event_listener_with_callback_and_bool(event, closure.as_ref().unchecked_ref(), true);
        Listener { target: target.clone(), event, closure }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let function = self.closure.as_ref().unchecked_ref();
        _ = self.target.remove_event_listener_with_callback_and_bool(self.event, function, true);
    }
}

/// Calls `wake` when the page is shown again or the network returns.
pub fn on_wake(wake: Function) -> [Listener; 3] {
    let listen = |target: &EventTarget, event, is_waking: fn(&Event) -> bool| {
        let wake = wake.clone();
        let handle = move |event| _ = is_waking(&event).then(|| wake.call0(&JsValue::NULL));
        Listener::new(target, event, Box::new(handle))
    };
    [
        listen(&window(), "online", |_| true),
        listen(&window(), "pageshow", |event| get(event, "persisted").is_truthy()),
        listen(&document(), "visibilitychange", |_| !document().hidden()),
    ]
}
