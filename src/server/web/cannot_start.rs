//! What a page says when its program cannot run. It is plain HTML, which `cannot-start.js` reveals.

use crate::api::Result;
use crate::api::payloads::crew::Hotline;
use crate::server::auth::Crew;
use crate::server::care::ambulance;
use crate::server::records::App;
use leptos::prelude::*;

/// For the crew whose page is at `path`.
pub async fn hotlines(app: &App, path: &str) -> Result<Vec<Hotline>> {
    let crew = Crew::from_token(app, path.split('/').nth(2).unwrap_or_default()).await?;
    let mut db = app.db.read().await?;
    let areas = ambulance::areas_with_hotlines(&mut db, &crew).await?;
    Ok(areas.into_iter().flat_map(|area| area.hospitals).collect())
}

pub fn notice(hotlines: &[Hotline]) -> AnyView {
    let row = |hospital: &Hotline| {
        let phone = hospital.phone.as_ref()?;
        let (address, label) = (format!("tel:{phone}"), format!("{} {phone}", hospital.name));
        Some(view! { <li><a class="button" href=address>{label}</a></li> })
    };
    let rows: Vec<_> = hotlines.iter().filter_map(row).collect();
    let list = (!rows.is_empty()).then(|| view! { <ul class="rows">{rows}</ul> });
    view! {
        <div id="cannot-start" class="page narrow" role="alert" hidden>
            <div id="old-browser" hidden>
                <h2>"このブラウザは古いため、正しく動きません"</h2>
                <p>"Safari 16（iOS 16）、Chrome 105、Firefox 121 以降に更新するか、別の端末を使ってください。"</p>
            </div>
            <div id="not-loaded" hidden>
                <h2>"画面を起動できませんでした"</h2>
                <p>"通信を確かめて再読み込みしてください。直らないときは、別の端末を使ってください。"</p>
                <a class="button primary" href="" rel="external">"再読み込み"</a>
            </div>
            <p>"急ぐときは電話で連絡してください。"</p>
            {list}
        </div>
    }
    .into_any()
}
