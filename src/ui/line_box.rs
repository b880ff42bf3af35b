use super::button::Button;
use leptos::html;
use leptos::prelude::*;

/// A short text to send, or a ready-made one in a tap. `on_send` gets the text and a callback that
/// empties the box, so that nothing typed is lost until it has gone.
#[component]
pub fn LineBox(
    label: &'static str,
    action: &'static str,
    #[prop(optional)] quick: &'static [&'static str],
    most: usize,
    #[prop(into)] on_send: Callback<(String, Callback<()>)>,
) -> AnyView {
    let input = NodeRef::<html::Textarea>::new();
    let send = move || {
        let Some(typed) = input.get().map(|input| input.value()).filter(|typed| !typed.trim().is_empty())
        else {
            return;
        };
        let sent = typed.clone();
        // Typing may have gone on while it was being sent.
        let empty = move || {
            _ = input
                .try_get_untracked()
                .flatten()
                .filter(|input| input.value() == sent)
                .map(|input| input.set_value(""))
        };
        on_send.run((typed, empty.into()));
    };
    let quick = quick.iter().map(move |&text| {
        view! {
            <Button label=text on_press=move || on_send.run((text.into(), (|| ()).into())) />
        }
    });
    view! {
        <div class="stack">
            <div class="actions">{quick.collect_view()}</div>
            // A textarea, so that the Enter which ends an IME conversion sends nothing.
            <div class="line-box">
                <textarea node_ref=input rows="1" maxlength=most aria-label=label placeholder=label />
                <Button label=action on_press=send />
            </div>
        </div>
    }
    .into_any()
}
