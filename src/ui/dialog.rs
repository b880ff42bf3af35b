use super::button::Button;
use leptos::html;
use leptos::prelude::*;

/// A modal dialog, open for as long as it is rendered. Escape calls `on_close`.
#[component]
pub fn Dialog(
    #[prop(into)] title: String,
    #[prop(into)] on_close: Callback<()>,
    #[prop(optional)] full_screen: bool,
    children: Children,
) -> AnyView {
    let dialog = NodeRef::<html::Dialog>::new();
    Effect::new(move || _ = dialog.get().map(|dialog| dialog.show_modal()));
    view! {
        <dialog
            node_ref=dialog
            class:full-screen=full_screen
            aria-label=title.clone()
            on:close=move |_: leptos::ev::Event| _ = on_close.try_run(())
        >
            // Focus starts here, so that a stray Enter confirms nothing.
            <h2 tabindex="-1" autofocus>{title.clone()}</h2>
            {children()}
        </dialog>
    }
    .into_any()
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
