//! Links, buttons and tables for pages that are not hydrated.

use leptos::prelude::*;

pub fn link(to: impl Into<String>, text: impl Into<String>) -> AnyView {
    view! { <a href=to.into()>{text.into()}</a> }.into_any()
}

pub fn post_button(action: impl Into<String>, label: &'static str) -> AnyView {
    view! { <form method="post" action=action.into()><button class="button">{label}</button></form> }
        .into_any()
}

/// For what is hard to undo: the button appears only after reading what it does.
pub fn careful_button(action: impl Into<String>, label: &'static str, effect: &'static str) -> AnyView {
    view! {
        <details class="card">
            <summary>{label}</summary>
            <form class="stack" method="post" action=action.into()>
                <p>{effect}</p>
                <button class="button">{format!("{label}を実行")}</button>
            </form>
        </details>
    }
    .into_any()
}

pub fn done(text: impl Into<String>) -> AnyView {
    view! { <p class="notice" role="status">{text.into()}</p> }.into_any()
}

pub fn table(label: &'static str, headings: Vec<&'static str>, rows: Vec<Vec<AnyView>>) -> AnyView {
    if rows.is_empty() {
        return view! { <p class="empty">{format!("該当する{label}はありません。")}</p> }.into_any();
    }
    let headings = headings.into_iter().map(|heading| view! { <th scope="col">{heading}</th> });
    let cells = |row: Vec<AnyView>| row.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view();
    view! {
        <div class="table" tabindex="0" role="group" aria-label=label>
            <table>
                <thead><tr>{headings.collect_view()}</tr></thead>
                <tbody>{rows.into_iter().map(|row| view! { <tr>{cells(row)}</tr> }).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

pub fn print_button() -> AnyView {
    view! {
        <button class="button primary screen-only" data-print>"印刷する"</button>
        <script type="module" src=crate::server::web::assets::address("print.js")></script>
    }
    .into_any()
}
