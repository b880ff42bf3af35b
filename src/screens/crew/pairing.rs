//! Pairing this phone with its crew, so that 119 calls reach it.

use super::Vehicle;
use crate::api::crew;
use crate::browser::clock;
use crate::browser::storage::Store;
use crate::ui::fold::Fold;
use crate::ui::line_box::LineBox;
use crate::ui::slim::Slim;
use leptos::prelude::*;
use leptos::task::spawn_local;

pub fn storage_key(vehicle: Vehicle) -> String {
    format!("hanso.paired.{}", vehicle.ambulance.with_value(|ambulance| ambulance.crew.id))
}

#[component]
pub fn Pairing(vehicle: Vehicle) -> AnyView {
    let news = RwSignal::new(String::new());
    Effect::new(move || {
        _ = Store::Device
            .get::<String>(&storage_key(vehicle))
            .map(|_| news.set("この端末は登録済みです。".into()))
    });
    let pair = move |code: String, done: Callback<()>| {
        spawn_local(async move {
            news.try_set(match clock::in_time(crew::pair_device(vehicle.token.get_value(), code)).await {
                Ok(secret) if Store::Device.set(&storage_key(vehicle), &secret) => {
                    done.try_run(());
                    "登録しました。119番通報の内容が、この端末に届きます。".into()
                }
                Ok(_) => "このブラウザには保存できません。".into(),
                Err(error) => error.message,
            });
        });
    };
    view! {
        <Fold title="この端末を隊に登録">
            <p class="hint">"指令室か管理者から聞いた8桁の登録コードを入力します。"</p>
            <LineBox label="登録コード" action="端末を登録" most=20 on_send=pair />
            <p role="status">{news}</p>
        </Fold>
    }
    .served()
}
