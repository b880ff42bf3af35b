//! Sound, vibration and the wake lock. Browsers allow sound only after a tap, and take both it and
//! the lock away when the screen is hidden, so the page keeps asking for them back.

use super::js::{self, Listener, Thrown};
use gloo_timers::callback::Interval;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use wasm_bindgen::JsValue;
use web_sys::{AudioContext, AudioContextState, OscillatorType};

const RING_EVERY_MS: u32 = 3000;

#[derive(Default)]
struct Alarm {
    audio: Option<AudioContext>,
    wake_lock: JsValue,
    ringing: Option<Interval>,
    listeners: Vec<Listener>,
}

thread_local! {
    static ALARM: RefCell<Alarm> = RefCell::default();
}

fn ask_for_sound_and_light(keep_awake: bool) {
    let navigator = window().navigator();
    if js::get(&js::get(&navigator, "userActivation"), "hasBeenActive").as_bool() != Some(false) {
        let audio = ALARM.with_borrow(|alarm| alarm.audio.clone()).or_else(|| AudioContext::new().ok());
        if let Some(Ok(resuming)) = audio.as_ref().map(AudioContext::resume) {
            spawn_local(async { _ = js::awaited::<JsValue>(resuming).await });
        }
        ALARM.with_borrow_mut(|alarm| alarm.audio = audio);
    }
    if keep_awake
        && !document().hidden()
        && !is_screen_kept_on()
        && let Ok(request) = js::call(&js::get(&navigator, "wakeLock"), "request", "screen")
    {
        spawn_local(async {
            if let Ok(granted) = js::awaited(request).await {
                ALARM.with_borrow_mut(|alarm| alarm.wake_lock = granted);
            }
        });
    }
}

fn running_audio() -> Option<AudioContext> {
    ALARM.with_borrow(|alarm| alarm.audio.clone()).filter(|audio| audio.state() == AudioContextState::Running)
}

pub fn can_sound() -> bool {
    running_audio().is_some()
}

pub fn is_screen_kept_on() -> bool {
    ALARM.with_borrow(|alarm| js::get(&alarm.wake_lock, "released").as_bool() == Some(false))
}

pub fn chime() {
    let Some(audio) = running_audio() else { return };
    _ = js::call(&window().navigator(), "vibrate", js_sys::Array::of3(&200.into(), &100.into(), &200.into()));
    for (delay, pitch) in [(0.0, 880.0), (0.22, 660.0), (0.44, 880.0)] {
        _ = play(&audio, audio.current_time() + delay, pitch);
    }
}

fn play(audio: &AudioContext, start: f64, pitch: f32) -> Thrown<()> {
    let (tone, volume) = (audio.create_oscillator()?, audio.create_gain()?);
    tone.set_type(OscillatorType::Triangle);
    tone.frequency().set_value(pitch);
    volume.gain().set_value(0.5);
    tone.connect_with_audio_node(&volume)?.connect_with_audio_node(&audio.destination())?;
    tone.start_with_when(start)?;
    tone.stop_with_when(start + 0.18)
}

fn set_ringing(on: bool) {
    if on != ALARM.with_borrow(|alarm| alarm.ringing.is_some()) {
        ALARM.with_borrow_mut(|alarm| alarm.ringing = on.then(|| Interval::new(RING_EVERY_MS, chime)));
        if on {
            chime();
        }
    }
}

/// Rings for as long as `ringing` holds. It follows state, not events, so a reconnection replays nothing.
pub fn ring_while(ringing: Signal<bool>, keep_awake: bool) {
    Effect::new(move || {
        let listen =
            |event| Listener::new(&document(), event, Box::new(move |_| ask_for_sound_and_light(keep_awake)));
        let listeners = ["click", "keydown", "visibilitychange"].map(listen);
        ALARM.with_borrow_mut(|alarm| alarm.listeners = listeners.into());
        ask_for_sound_and_light(keep_awake);
        on_cleanup(|| set_ringing(false));
    });
    Effect::new(move || set_ringing(ringing.get()));
}
