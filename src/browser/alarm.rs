//! Sound, vibration and the wake lock. Browsers allow sound only after a tap, and take both it and
//! the lock away when the screen is hidden, so the page keeps asking for them back.

use super::ios;
use super::js::{self, Listener, Thrown};
use gloo_timers::callback::Interval;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use wasm_bindgen::JsValue;
use web_sys::{AudioContext, AudioContextState, OscillatorType};

const RING_EVERY_MS: u32 = 3000;
const WATCH_EVERY_MS: u32 = 1000;
const FROZEN_AFTER_MS: f64 = 1500.0;

#[derive(Default)]
struct Alarm {
    audio: Option<AudioContext>,
    pulse: Pulse,
    watching: Option<Interval>,
    wake_lock: JsValue,
    ringing: Option<Interval>,
    listeners: Vec<Listener>,
}

/// After a lock or a call, iOS can say that a context runs while its clock stands still and nothing plays.
#[derive(Default)]
struct Pulse {
    played: f64,
    still_since: Option<f64>,
    /// Until a later context is seen to play.
    is_frozen: bool,
}

impl Pulse {
    /// `played` is the clock of a context that says it runs. True when that context must be replaced.
    fn has_stopped(&mut self, played: Option<f64>, now_ms: f64) -> bool {
        let Some(played) = played else {
            self.still_since = None;
            return false;
        };
        if played > self.played {
            *self = Pulse { played, ..Pulse::default() };
            return false;
        }
        let has_stopped = now_ms - *self.still_since.get_or_insert(now_ms) > FROZEN_AFTER_MS;
        if has_stopped {
            *self = Pulse { is_frozen: true, ..Pulse::default() };
        }
        has_stopped
    }
}

thread_local! {
    static ALARM: RefCell<Alarm> = RefCell::default();
}

fn ask_for_sound() {
    let navigator = window().navigator();
    if js::get(&js::get(&navigator, "userActivation"), "hasBeenActive").as_bool() == Some(false) {
        return;
    }
    // Otherwise iOS's silent switch mutes the alarm, and nothing tells the page.
    js::set(&js::get(&navigator, "audioSession"), "type", "playback");
    let audio = ALARM.with_borrow(|alarm| alarm.audio.clone()).or_else(|| AudioContext::new().ok());
    if let Some(Ok(resuming)) = audio.as_ref().map(AudioContext::resume) {
        ignore(resuming);
    }
    ALARM.with_borrow_mut(|alarm| alarm.audio = audio);
}

fn ignore(promise: js_sys::Promise) {
    spawn_local(async { _ = js::awaited::<JsValue>(promise).await });
}

fn replace_frozen_audio() {
    let played = running_audio().map(|audio| audio.current_time());
    // Unlike the time of day, this cannot be set.
    let now = js::get(&js::get(&document(), "timeline"), "currentTime").as_f64().unwrap_or_default();
    if ALARM.with_borrow_mut(|alarm| alarm.pulse.has_stopped(played, now)) {
        if let Some(Ok(closing)) =
            ALARM.with_borrow_mut(|alarm| alarm.audio.take()).map(|audio| audio.close())
        {
            ignore(closing);
        }
        ask_for_sound();
    }
}

fn ask_for_sound_and_light(keep_awake: bool) {
    ask_for_sound();
    if keep_awake
        && !document().hidden()
        && !has_wake_lock()
        && let Ok(request) = js::call(&js::get(&window().navigator(), "wakeLock"), "request", "screen")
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
    running_audio().is_some() && !ALARM.with_borrow(|alarm| alarm.pulse.is_frozen)
}

/// No page can read the switch, so all it can do is warn.
pub fn obeys_silent_switch() -> bool {
    ios::is_ios() && js::get(&window().navigator(), "audioSession").is_undefined()
}

pub fn is_screen_kept_on() -> bool {
    has_wake_lock() && !ios::ignores_wake_lock()
}

fn has_wake_lock() -> bool {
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
        ALARM.with_borrow_mut(|alarm| {
            alarm.listeners = listeners.into();
            alarm.watching = Some(Interval::new(WATCH_EVERY_MS, replace_frozen_audio));
        });
        ask_for_sound_and_light(keep_awake);
        on_cleanup(|| set_ringing(false));
    });
    Effect::new(move || set_ringing(ringing.get()));
}

#[cfg(test)]
mod tests {
    use super::Pulse;

    #[test]
    fn a_still_clock_is_frozen_until_its_replacement_plays() {
        let mut pulse = Pulse::default();
        let stopped = [0.0, 1000.0, 2000.0, 3000.0].map(|now| pulse.has_stopped(Some(7.0), now));
        assert_eq!(stopped, [false, false, false, true]);
        assert!(!pulse.has_stopped(Some(0.0), 4000.0) && pulse.is_frozen);
        assert!(!pulse.has_stopped(Some(0.5), 5000.0) && !pulse.is_frozen);
    }

    #[test]
    fn time_spent_suspended_is_no_freeze() {
        let mut pulse = Pulse::default();
        for (played, now) in [(Some(7.0), 0.0), (Some(7.0), 1000.0), (None, 2000.0), (Some(7.0), 60_000.0)] {
            assert!(!pulse.has_stopped(played, now));
        }
    }
}
