use super::button::Button;
use crate::browser::taps;
use leptos::html;
use leptos::prelude::*;

/// A modal dialog, open for as long as it is rendered. Escape and `Back` call `on_close`, after
/// asking if that would lose something typed.
#[component]
pub fn Dialog(
    #[prop(into)] title: String,
    #[prop(into)] on_close: Callback<()>,
    #[prop(optional)] full_screen: bool,
    children: Children,
) -> AnyView {
    let dialog = NodeRef::<html::Dialog>::new();
    Effect::new(move || _ = dialog.get().map(|dialog| dialog.show_modal()));
    let (has_typed, asking) = (StoredValue::new(false), RwSignal::new(false));
    // A browser need not let Escape be cancelled, so the dialog is opened again instead.
    let close = move |_: leptos::ev::Event| {
        let typed_in =
            dialog.try_get_untracked().flatten().filter(|_| has_typed.try_get_value() == Some(true));
        match typed_in.filter(|dialog| taps::holds_text(dialog)) {
            Some(dialog) => {
                _ = dialog.show_modal();
                asking.set(true);
            }
            None => _ = on_close.try_run(()),
        }
    };
    let note_typing = move |event: leptos::ev::Event| {
        if taps::is_typing(&event) {
            has_typed.set_value(true);
        }
    };
    let question = move || {
        view! {
            <div class="notice stack" role="alert">
                <p>"入力した内容を破棄して閉じますか。"</p>
                <div class="actions">
                    <Button label="入力を続ける" on_press=move || asking.set(false) />
                    <Button label="破棄して閉じる" on_press=on_close />
                </div>
            </div>
        }
    };
    view! {
        <dialog
            node_ref=dialog
            class:full-screen=full_screen
            aria-label=title.clone()
            on:close=close
            on:input=note_typing
        >
            // Focus starts here, so that a stray Enter confirms nothing.
            <h2 tabindex="-1" autofocus>{title.clone()}</h2>
            {move || asking.get().then(question)}
            {children()}
        </dialog>
    }
    .into_any()
}

/// The way out of a dialog that can be typed in.
#[component]
pub fn Back() -> AnyView {
    let close = |event: leptos::ev::MouseEvent| taps::close_dialog(&event);
    view! { <button type="button" class="button" on:click=close>"戻る"</button> }.into_any()
}

/// Asks before an action. The dialog closes itself either way.
#[component]
pub fn Confirm(
    #[prop(into)] title: String,
    #[prop(into)] text: String,
    action: &'static str,
    #[prop(into)] on_confirm: Callback<()>,
    #[prop(into)] on_close: Callback<()>,
) -> AnyView {
    let confirm = move |_| {
        on_confirm.run(());
        on_close.try_run(());
    };
    view! {
        <Dialog title on_close>
            <p>{text}</p>
            <div class="actions">
                <button class="button" on:click=move |_| on_close.run(())>"戻る"</button>
                <button class="button primary" on:click=confirm>{action}</button>
            </div>
        </Dialog>
    }
    .into_any()
}

/// One of several, in a tap. `on_choose` gets the value and must close the dialog.
#[component]
pub fn Menu(
    #[prop(into)] title: String,
    /// Value and label.
    options: Vec<(String, String)>,
    #[prop(into)] on_choose: Callback<(String,)>,
    #[prop(into)] on_close: Callback<()>,
) -> AnyView {
    let buttons = options.into_iter().map(
        move |(value, label)| view! { <Button label on_press=move || on_choose.run((value.clone(),)) /> },
    );
    view! {
        <Dialog title on_close>
            <div class="link-grid">{buttons.collect_view()}</div>
            <button class="button quiet" on:click=move |_| on_close.run(())>"閉じる"</button>
        </Dialog>
    }
    .into_any()
}
