//! Who did or saw what. Entries hold ids and codes, never patient content.

use crate::server::platform::db::row;
use domain::code::{Code, codes};
use domain::time::Timestamp;
use std::sync::{Mutex, PoisonError};

codes! {
    pub enum Action {
        Register = "case.register", "患者登録";
        Open = "case.open", "患者情報の閲覧";
        OpenRefused = "case.refused", "閲覧の拒否";
        OpenList = "case.list", "患者一覧の閲覧";
        OpenPhoto = "photo.open", "写真の閲覧";
        AddPhoto = "photo.add", "写真の追加";
        WithdrawPhoto = "photo.withdraw", "写真の取り消し";
        HoldPhoto = "photo.hold", "写真を確定後の表示に変更";
        OpenVideo = "video.open", "動画の閲覧";
        AddVideo = "video.add", "動画の追加";
        WithdrawVideo = "video.withdraw", "動画の取り消し";
        HoldVideo = "video.hold", "動画を確定後の表示に変更";
        OfferCase = "case.offer", "参加コードの表示";
        Join = "case.join", "別の端末の参加";
        TakeOver = "case.take_over", "別の端末への引き継ぎ";
        Answer = "case.answer", "受入可否の回答";
        Consult = "case.consult", "医師に確認中";
        AskDoctor = "case.ask_doctor", "医師の端末への送信";
        Instruct = "case.instruct", "受入の条件・指示";
        Confirm = "case.confirm", "受入確定";
        Withdraw = "case.withdraw", "受入確定の取り下げ";
        Acknowledge = "case.acknowledge", "通知の確認";
        Ask = "case.ask", "救急隊への質問";
        Note = "case.note", "院内メモ";
        Amend = "case.amend", "修正・追記";
        AddVitals = "case.add_vitals", "バイタルの追加";
        Reply = "case.reply", "質問への回答";
        Call = "case.call", "架電";
        CallResult = "case.call_result", "架電の結果";
        Agree = "case.agree", "電話での受入合意";
        Redirect = "case.redirect", "搬送先の変更";
        LeaveScene = "case.leave_scene", "現場出発";
        Arrive = "case.arrive", "病院到着";
        Undo = "case.undo", "現場出発・病院到着の取り消し";
        End = "case.end", "終了";
        Reopen = "case.reopen", "再開";
        Remind = "case.remind", "自動の再通知";
        Widen = "case.widen", "通知先の自動拡大";
        WidenNow = "case.widen_now", "救急隊による通知先の拡大";
        OpenRequestLog = "case.request_log", "応需記録の閲覧";
        RecordOutcome = "case.outcome", "転帰の記録";
        OpenOutcomes = "case.outcomes", "転帰の閲覧";
        Export = "case.export", "搬送票・FHIRの出力";
        UseApi = "api.use", "APIの利用";
        Pause = "hospital.pause", "受入の停止・再開";
        SayTonight = "hospital.tonight", "当直体制・空床の申告";
        Route = "hospital.route", "通知の振り分けの設定";
        DraftRules = "rules.draft", "基準・プロトコルの下書き";
        ApplyRules = "rules.apply", "基準・プロトコルの適用";
        ApproveRules = "rules.approve", "基準・プロトコルの承認";
        WithdrawRules = "rules.withdraw", "基準・プロトコルの取り下げ";
        Incident = "incident.step", "多数傷病者事案の操作";
        OpenIncident = "incident.open", "多数傷病者事案の閲覧";
        RecordCall = "call.record", "通報・相談の記録";
        OpenCall = "call.open", "通報・相談の閲覧";
        Pair = "crew.pair", "救急隊の端末の登録・解除";
        Mute = "hospital.mute", "通知音の設定";
        SignIn = "account.sign_in", "ログイン";
        SignInFailed = "account.sign_in_failed", "ログイン失敗";
        SignOut = "account.sign_out", "ログアウト";
        Invite = "account.invite", "招待の発行";
        AddPasskey = "account.add_passkey", "パスキーの登録";
        RemovePasskey = "account.remove_passkey", "パスキーの削除";
        SetPassword = "account.set_password", "パスワードの設定";
        RemovePassword = "account.remove_password", "パスワードの削除";
        RequestReset = "account.request_reset", "パスワード再設定の依頼";
        NewRecoveryCodes = "account.new_recovery_codes", "回復コードの再発行";
        ResetCredentials = "account.reset_credentials", "認証情報の消去";
        Create = "admin.create", "登録";
        Update = "admin.update", "変更";
        Retire = "admin.retire", "廃止";
        Restore = "admin.restore", "廃止の取り消し";
        Import = "admin.import", "一括取り込み";
        ReplaceToken = "admin.replace_token", "QRコードの再発行";
        PrintCards = "admin.print_cards", "QRカードの表示";
        Announce = "admin.announce", "全画面へのお知らせ";
        SendTest = "admin.send_test", "テスト送信";
        ExportAudit = "admin.export_audit", "監査ログの書き出し";
        Erase = "case.erase", "保存期間の満了による消去";
        RotateKey = "system.rotate_key", "暗号鍵の更新";
        RestoreBackup = "system.restore", "バックアップからの復元";
    }
}

/// An actor as the trail records it.
#[derive(Clone, Debug)]
pub struct Who {
    /// `user:12`, `crew:3`, `anonymous` or `system`
    pub actor: String,
    pub region: Option<i64>,
    pub address: String,
}

impl Who {
    /// A job, or a command run on the server.
    pub fn system() -> Who {
        Who { actor: "system".into(), region: None, address: String::new() }
    }
}

row! {
    #[derive(Clone)]
    pub struct Entry {
        pub at: Timestamp,
        pub region_id: Option<i64>,
        pub actor: String,
        pub action: String,
        pub subject: String,
        pub address: String,
    }
}

impl Entry {
    pub fn new(at: Timestamp, who: &Who, action: Action, subject: impl ToString) -> Entry {
        Entry {
            at,
            region_id: who.region,
            actor: who.actor.clone(),
            action: action.code().into(),
            subject: subject.to_string(),
            address: who.address.clone(),
        }
    }
}

/// Frequent reads, written in batches so that a wave of reconnections cannot hold up a
/// registration.
#[derive(Default)]
pub struct Batch(Mutex<Vec<Entry>>);

impl Batch {
    pub fn add(&self, entry: Entry) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(entry);
    }

    pub fn is_empty(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).is_empty()
    }

    pub fn take(&self, most: usize) -> Vec<Entry> {
        let mut waiting = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let count = most.min(waiting.len());
        waiting.drain(..count).collect()
    }
}
