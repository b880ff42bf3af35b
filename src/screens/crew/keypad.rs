//! Vital signs as tiles over one large keypad. Each tile is a real input of the enclosing form, so a
//! keyboard, a restored draft and a sentence that was read all fill it as they fill any other.

use super::fields::{Errors, FORM};
use crate::browser::{clock, cursor, form, page};
use crate::ui::field::{Choices, FieldProblem};
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::entry::Origin;
use domain::patient::birth::Age;
use domain::patient::chart::Chart;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::keypad::{self, ORDER};
use domain::patient::vitals::{Deviation, JCS_LEVELS, JcsMark, Rhythm, Scale};
use leptos::ev::MouseEvent;
use leptos::prelude::*;

#[derive(Clone, Copy)]
struct Pad {
    form: Signal<Form>,
    errors: Errors,
    age: Memo<Age>,
    is_ready: ReadSignal<bool>,
    chosen: RwSignal<Option<Field>>,
    /// The tile that the keys write to: the chosen one, or until then the first that is empty.
    current: Memo<Field>,
    /// The first digit after coming to a tile replaces what it holds.
    has_just_come: StoredValue<bool>,
    /// The tile that the pad left by itself, so that 消す can take its last digit back.
    came_from: StoredValue<Option<Field>>,
}

impl Pad {
    fn choose(self, field: Field) {
        self.chosen.set(Some(field));
        self.has_just_come.set_value(true);
        self.came_from.set_value(None);
    }

    fn go_to(self, field: Field) {
        cursor::place(field.code());
        self.choose(field);
    }

    fn write(self, field: Field, text: &str) {
        self.go_to(field);
        form::fill(FORM, &Form::from([(field, text)]), true);
        self.note_typing();
        form::announce_input(FORM);
    }

    /// Writes, and moves on if the number is finished.
    fn enter(self, field: Field, text: &str) {
        self.write(field, text);
        let typed = form::read(FORM);
        // A level is whole after one tap.
        let is_level = field == Field::Jcs && typed.get(Field::Breathing).is_empty();
        if let Some(next) = keypad::next_after(field, &typed).or(is_level.then_some(Field::Breathing)) {
            self.go_to(next);
            self.came_from.set_value(Some(field));
        }
    }

    /// Runs before the form's own listener, which then reads the scale with the rest.
    fn note_typing(self) {
        self.has_just_come.set_value(false);
        if matches!(self.chosen.get_untracked(), Some(Field::Jcs | Field::Gcs)) {
            let scale = keypad::leading_scale(&form::read(FORM));
            form::fill(FORM, &Form::from([(Field::Scale, scale.code())]), true);
        }
    }

    fn press(self, key: char) {
        let (field, typed) = (self.current.get_untracked(), form::read(FORM));
        let held = if self.has_just_come.get_value() { "" } else { typed.get(field) };
        self.enter(field, &keypad::with_key(field, held, key));
    }

    fn erase(self) {
        let (current, typed) = (self.current.get_untracked(), form::read(FORM));
        let field = self.came_from.get_value().filter(|_| typed.get(current).is_empty()).unwrap_or(current);
        // JCS 300 without its last digit would be another level.
        self.write(field, if field == Field::Jcs { "" } else { keypad::without_last(typed.get(field)) });
    }

    fn skip(self) {
        self.go_to(keypad::following(self.current.get_untracked()));
    }

    fn input(self, field: Field) -> AnyView {
        let (name, error) = (field.code(), self.errors.of(field));
        // Until the WASM arrives the keys do nothing, so the phone's own keyboard is called up.
        let mode = move || match field {
            _ if self.is_ready.get() => "none",
            Field::Temperature | Field::Oxygen => "decimal",
            _ => "numeric",
        };
        view! {
            <input
                id=name
                name=name
                inputmode=mode
                placeholder="–"
                aria-label=field.label()
                aria-invalid=move || error.with(Option::is_some).then_some("true")
                aria-describedby=format!("{name}-mark {name}-error")
                class:current=move || self.current.get() == field
                on:focus=move |_| self.choose(field)
                on:click=move |_| self.choose(field)
            />
        }
        .served()
    }

    fn tile(self, title: &'static str, field: Field) -> AnyView {
        let deviation = Memo::new(move |_| {
            let age = self.age.get();
            self.form.with(|form| keypad::deviation_in(form, field, age))
        });
        let marks = move || {
            self.form
                .with(|form| form.ticked(Field::JcsMarks).filter(|_| field == Field::Jcs).collect::<String>())
        };
        let lower = (field == Field::Systolic).then(|| view! { "/" {self.input(Field::Diastolic)} });
        view! {
            <div class="pad-tile" data-field=field.code() class:abnormal=move || deviation.get().is_some()>
                <label for=field.code()>{title} " " {marks}</label>
                <b id=format!("{}-mark", field.code())>{move || deviation.get().map_or("", Deviation::arrow)}</b>
                {self.input(field)}
                {lower}
            </div>
        }
        .served()
    }

    fn key(self, label: String, act: Box<dyn Fn() + Send + Sync>) -> AnyView {
        view! {
            <button
                type="button"
                class="pad-key"
                data-key=label.clone()
                disabled=move || !self.is_ready.get()
                // The cursor stays in its tile.
                on:mousedown=|event: MouseEvent| event.prevent_default()
                on:click=move |_| act()
            >
                {label.clone()}
            </button>
        }
        .served()
    }

    fn choices(self, field: Field, options: Vec<(String, String)>) -> AnyView {
        let (error, many) = (self.errors.of(field), field == Field::JcsMarks);
        view! { <Choices name=field.code() label=field.label() error options ticked=Vec::new() many /> }
            .into_any()
    }
}

/// `form` is what the enclosing form holds. Its age decides whether abnormal values are marked.
#[component]
pub fn VitalsPad(errors: Errors, form: Signal<Form>) -> AnyView {
    let chosen = RwSignal::new(None::<Field>);
    let first_empty = move || {
        form.with(|form| ORDER.into_iter().find(|field| form.get(*field).is_empty()).unwrap_or(Field::Jcs))
    };
    let current = Memo::new(move |_| chosen.get().unwrap_or_else(first_empty));
    let pad = Pad {
        form,
        errors,
        age: Memo::new(move |_| age_in(form.get())),
        is_ready: page::is_hydrated(),
        chosen,
        current,
        has_just_come: StoredValue::new(true),
        came_from: StoredValue::new(None),
    };
    Effect::new(move || {
        // The crew may be in the middle of a number when the WASM arrives.
        if let Some(field) = Field::from_code(&cursor::holder()).filter(|field| ORDER.contains(field)) {
            chosen.set(Some(field));
            pad.has_just_come.set_value(false);
        }
        let next_patient = window_event_listener_untyped("reset", move |_| chosen.set(None));
        on_cleanup(move || next_patient.remove());
    });

    let tiles = [
        ("JCS", Field::Jcs),
        ("呼吸", Field::Breathing),
        ("脈拍", Field::Pulse),
        ("血圧", Field::Systolic),
        ("SpO2", Field::Spo2),
        ("体温", Field::Temperature),
        ("酸素 L", Field::Oxygen),
        ("投与後", Field::Spo2OnOxygen),
        ("GCS", Field::Gcs),
    ];
    let rhythm =
        move || form.with(|form| Rhythm::from_code(form.get(Field::Rhythm)).map_or("–", Code::label));
    let rhythms: Vec<(String, String)> =
        Rhythm::choices().into_iter().chain([(String::new(), "未確認".into())]).collect();
    let digits = "1234567890.".chars().map(|key| pad.key(key.to_string(), Box::new(move || pad.press(key))));
    let levels = JCS_LEVELS
        .into_iter()
        .map(|level| pad.key(level.to_string(), Box::new(move || pad.enter(Field::Jcs, &level.to_string()))));
    let problems = ORDER.map(|field| view! { <FieldProblem name=field.code() error=errors.of(field) /> });
    let hint = move || match current.get() {
        Field::Gcs => "GCS：E・V・Mの順に3桁（例 456）",
        Field::Temperature => "体温：365 と押すと 36.5",
        Field::Oxygen => "酸素投与：L/分",
        field => field.label(),
    };
    view! {
        <div class="pad" data-current=move || current.get().code() on:input=move |_| pad.note_typing()>
            <input type="radio" name=Field::Scale.code() value=Scale::Jcs.code() checked=true hidden />
            <input type="radio" name=Field::Scale.code() value=Scale::Gcs.code() hidden />
            <div class="pad-tiles">
                {tiles.into_iter().map(|(title, field)| pad.tile(title, field)).collect_view()}
                <button type="button" class="pad-tile" on:click=move |_| pad.choose(Field::Rhythm)>
                    <small>"整・不整"</small>
                    {rhythm}
                </button>
            </div>
            <div>{problems.into_iter().collect_view()}</div>
            <p class="hint pad-hint">{hint}</p>
            <div class="pad-keys pad-levels" role="group" aria-label="意識レベル">
                {pad.choices(Field::JcsMarks, JcsMark::choices())}
                {levels.collect_view()}
                {pad.key("消す".into(), Box::new(move || pad.erase()))}
                {pad.key("次の欄".into(), Box::new(move || pad.skip()))}
            </div>
            <div class="pad-keys pad-digits" role="group" aria-label="数字キー">
                {digits.collect_view()}
                {pad.key("消す".into(), Box::new(move || pad.erase()))}
                {pad.key("次の欄".into(), Box::new(move || pad.skip()))}
            </div>
            <div class="pad-keys pad-rhythm">{pad.choices(Field::Rhythm, rhythms)}</div>
        </div>
    }
    .served()
}

fn age_in(form: Form) -> Age {
    let form = form.without(|field| !(Field::Era..=Field::EstimatedAge).contains(&field));
    // Checked first because the server, which renders an empty form, has no device clock.
    if form == Form::default() {
        return Age::Unknown;
    }
    Chart::read(&mut Reader::new(&form), Origin::crew(clock::server_now())).patient().findings.age
}
