//! No control takes a tap that was meant for what was there before. Only a control that has come
//! under the finger is held back, so keypads and steppers can be tapped as fast as anyone likes.

use super::js::{self, Listener};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::{document, window};
use leptos::task::spawn_local;
use std::cell::{Cell, OnceCell, RefCell};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event};

const CONTROLS: &str = "button, a, summary, label";
/// The style sheet makes a control with this attribute ignore the pointer.
const SETTLING: &str = "data-settling";
/// Half a second in all.
const LOOKS: u32 = 20;
const LOOK_EVERY_MS: u32 = 25;

thread_local! {
    static LISTENERS: OnceCell<[Listener; 2]> = const { OnceCell::new() };
    static LAST: RefCell<Option<Tap>> = const { RefCell::new(None) };
    static TOUCHES: Cell<u32> = const { Cell::new(0) };
}

#[derive(Clone)]
struct Tap {
    x: f32,
    y: f32,
    control: Element,
    meaning: String,
}

impl Tap {
    /// The control now at this place, unless it is still the one that was tapped.
    fn newcomer(&self) -> Option<Element> {
        let control = document().element_from_point(self.x, self.y)?.closest(CONTROLS).ok()??;
        (control != self.control || meaning(&control) != self.meaning).then_some(control)
    }
}

/// A redrawn view keeps its elements, so a button is also known by its words and by what it answers.
fn meaning(control: &Element) -> String {
    let asker = control.closest("dialog, .banner").ok().flatten();
    let question = asker.and_then(|asker| asker.first_element_child()?.text_content());
    control.text_content().unwrap_or_default() + question.as_deref().unwrap_or("")
}

/// Guards the whole page, however often it is called.
pub fn guard() {
    let listen = || {
        [
            Listener::new(&window(), "click", Box::new(on_click)),
            Listener::new(&window(), "pointerdown", Box::new(|_| TOUCHES.set(TOUCHES.get() + 1))),
        ]
    };
    LISTENERS.with(|listeners| _ = listeners.get_or_init(listen));
}

fn closest(event: &Event, selector: &str) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(selector).ok()?
}

fn on_click(event: Event) {
    let number = |name: &str| js::get(&event, name).as_f64().unwrap_or(0.0) as f32;
    // The keyboard's clicks count as none.
    let count = number("detail");
    let Some(control) = closest(&event, CONTROLS).filter(|_| count >= 1.0) else { return };
    let newcomer = LAST.with_borrow(|last| last.as_ref().and_then(Tap::newcomer));
    if count >= 2.0 && newcomer.as_ref() == Some(&control) {
        event.prevent_default();
        event.stop_propagation();
        return;
    }
    let tap = Tap { x: number("clientX"), y: number("clientY"), meaning: meaning(&control), control };
    LAST.set(Some(tap.clone()));
    spawn_local(settle(tap));
}

/// Not every phone counts a double tap's clicks.
async fn settle(tap: Tap) {
    let (touches, mut held) = (TOUCHES.get(), Vec::new());
    for look in 0..=LOOKS {
        TimeoutFuture::new(look.min(1) * LOOK_EVERY_MS).await;
        if TOUCHES.get() == touches
            && let Some(control) = tap.newcomer()
        {
            _ = control.set_attribute(SETTLING, "");
            held.push(control);
        }
    }
    for control in held {
        _ = control.remove_attribute(SETTLING);
    }
}

/// Whether an `input` event came from typing, and not from a box or a menu.
pub fn is_typing(event: &Event) -> bool {
    js::get(event, "inputType").is_string()
}

pub fn holds_text(within: &Element) -> bool {
    let Ok(fields) = within.query_selector_all("textarea, input:not([type=radio], [type=checkbox])") else {
        return false;
    };
    (0..fields.length())
        .filter_map(|index| js::get(&fields.get(index)?.into(), "value").as_string())
        .any(|text| !text.trim().is_empty())
}

/// Closes the dialog that the event happened in, as Escape does.
pub fn close_dialog(event: &Event) {
    if let Some(dialog) = closest(event, "dialog") {
        _ = js::call(&dialog, "close", "");
    }
}
