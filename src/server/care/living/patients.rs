//! Fictional patients, as a crew would say them.

use crate::api::Result;
use crate::server::auth::Crew;
use crate::server::care::rules::protocols;
use crate::server::records::App;
use domain::patient::dictation::Dictation;
use domain::patient::form::{Field, Form};
use domain::rules::urgency::Stage;

pub const SENTENCES: [&str; 12] = [
    "68歳女性、40分前から右片麻痺、ろれつが回らない、JCS3、血圧182の98、脈88、既往は心房細動",
    "86歳女性、自宅で転倒、右の股関節が痛くて立てない、血圧142の78、脈82、SpO2 97、一部介助",
    "74歳男性、昨日から発熱と息苦しさ、体温38.9、呼吸28、SpO2 91、脈108、既往は糖尿病",
    "52歳男性、2時間前から腹痛、嘔吐あり、血圧136の84、脈96、体温37.6",
    "61歳男性、20分前から胸痛、冷や汗あり、血圧164の96、脈98、既往は高血圧",
    "3歳男児、10分前にけいれん、いまは止まっている、体温39.4、脈138、SpO2 98",
    "24歳男性、バイクで転倒、左の下腿に変形、JCS0、血圧128の76、脈102",
    "91歳女性、施設で意識障害、JCS100、血圧86の48、脈124、SpO2 88、全介助",
    "45歳女性、1時間前からめまい、吐き気あり、血圧148の88、脈76",
    "82歳男性、吐血、血圧98の60、脈112、ワーファリン内服中",
    "57歳女性、突然の激しい頭痛、嘔吐あり、JCS10、血圧196の110、脈64",
    "33歳男性、調理中に右腕をやけど、血圧132の80、脈90",
];

/// Read as 話して入力 reads it.
pub async fn form(app: &App, crew: &Crew, sentence: &str) -> Result<Form> {
    let edition =
        protocols::edition(app, &mut *app.db.read().await?, crew.region(), Stage::Field, None).await?;
    let mut form = Dictation::default().hear(sentence, &Form::default(), &edition.protocol, app.now());
    form.set(Field::Name, "訓練 架空");
    form.set(Field::Areas, crew.area().to_string());
    form.set(Field::Phone, domain::phone::NO_SMS);
    Ok(form)
}
