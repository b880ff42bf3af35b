use domain::case::{MOST_ITEMS, Refusal};
use domain::code::{Code, codes};
use domain::patient::form::FieldError;
use leptos::server_fn::error::{FromServerFnError, ServerFnErrorErr};
use serde::{Deserialize, Serialize};

pub type Result<T> = std::result::Result<T, ApiError>;

codes! {
    /// The label is the message shown when there is nothing more specific to say.
    pub enum ErrorCode {
        BadRequest = "bad_request", "送信された内容を読み取れませんでした。画面を再読み込みしてください。";
        Invalid = "invalid", "入力内容を確認してください。";
        SignedOut = "signed_out", "ログインしてください。";
        Forbidden = "forbidden", "この操作を行う権限がありません。";
        NotFound = "not_found", "見つかりませんでした。";
        Taken = "taken", "この患者は他院が受入確定しました。";
        Conflict = "conflict", "状況が変わったため、この操作はできません。";
        WindowClosed = "window_closed", "写真の有効時間が過ぎました。";
        TooLarge = "too_large", "送信するデータが大きすぎます。";
        TooMany = "too_many", "操作が集中しています。少し待ってからやり直してください。";
        Unavailable = "unavailable", "システムが応答できません。電話で連絡してください。";
        /// Made in the browser when no answer came, so the request may or may not have arrived.
        Offline = "offline", "通信できませんでした。電波を確認し、急ぐときは電話で連絡してください。";
    }
}

/// The one error type. Its message is for users, and never holds patient content.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ApiError {
    pub code: ErrorCode,
    pub message: String,
    #[serde(default)]
    pub fields: Vec<FieldError>,
}

impl ErrorCode {
    pub fn saying(self, message: impl Into<String>) -> ApiError {
        ApiError { code: self, message: message.into(), fields: Vec::new() }
    }

    /// Whether the same request may succeed later.
    pub fn is_passing(self) -> bool {
        matches!(self, ErrorCode::Offline | ErrorCode::Unavailable | ErrorCode::TooMany)
    }
}

impl ApiError {
    /// Names the key, if that is what serde's `cause` is about. The rest of it can quote a value.
    pub fn for_unknown_key(cause: &str) -> Option<ApiError> {
        let (kind, rest) = cause.split_once('`')?;
        let (key, _) = rest.split_once('`')?;
        // A step's name is a key, but serde says the same of any text that is sent in a step's place.
        let is_step = kind == "unknown variant " && key.bytes().all(|c| c.is_ascii_lowercase() || c == b'_');
        (kind == "unknown field " || is_step).then(|| {
            ErrorCode::BadRequest
                .saying(format!("送信された内容を読み取れませんでした。`{key:.40}` という項目はありません。"))
        })
    }
}

impl From<ErrorCode> for ApiError {
    fn from(code: ErrorCode) -> ApiError {
        code.saying(code.label())
    }
}

impl From<Vec<FieldError>> for ApiError {
    fn from(fields: Vec<FieldError>) -> ApiError {
        ApiError { fields, ..ErrorCode::Invalid.into() }
    }
}

impl From<Refusal> for ApiError {
    fn from(refusal: Refusal) -> ApiError {
        match refusal {
            Refusal::NotRecipient => ErrorCode::NotFound
                .saying("この患者番号は見つかりません。番号の誤りか、自院に通知されていない患者です。"),
            Refusal::Dismissed => {
                ErrorCode::Conflict.saying("救急隊が搬送先を変更したため、この患者は表示できません。")
            }
            Refusal::NoSuchItem => ErrorCode::NotFound.into(),
            Refusal::NotForCrews => ErrorCode::BadRequest.into(),
            Refusal::TooManyItems => ErrorCode::TooLarge
                .saying(format!("同じ種類の記録は、1人の患者につき{MOST_ITEMS}件までです。")),
            Refusal::Length(most) => ErrorCode::Invalid.saying(format!("1〜{most}文字で入力してください。")),
            Refusal::NoVitals => ErrorCode::Invalid.saying("バイタルサインを1つ以上入力してください。"),
            Refusal::Invalid(fields) => fields.into(),
            Refusal::Expired => {
                ErrorCode::NotFound.saying("登録から48時間が過ぎたため、この患者は表示できません。")
            }
            Refusal::Taken => ErrorCode::Taken.into(),
            Refusal::Ended(ending) => {
                ErrorCode::Conflict.saying(format!("この患者の調整は終了しました（{}）。", ending.label()))
            }
            Refusal::NoYes => {
                ErrorCode::Conflict.saying("条件・指示は、「受入可」と回答してから入力してください。")
            }
            Refusal::NoDestination => ErrorCode::Conflict.saying("先に、受け入れた病院を記録してください。"),
            Refusal::TwoDestinations => ErrorCode::Conflict
                .saying("確定した病院と合意した病院が違います。先に搬送先を正してください。"),
            Refusal::HolderChanged => {
                ErrorCode::Conflict.saying("受入確定の状況が変わりました。画面を確かめてやり直してください。")
            }
            Refusal::NotHolder => ErrorCode::Conflict.saying("この患者は自院で受入確定していません。"),
            Refusal::AlreadyHolder => ErrorCode::Conflict
                .saying("受入確定済みです。回答を変えるには、先に受入確定を取り下げてください。"),
        }
    }
}

impl std::fmt::Display for ApiError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for ApiError {}

impl FromServerFnError for ApiError {
    type Encoder = super::payloads::json::Encoding;

    /// The framework's own text can quote the request, so no more than an unknown key is taken from it.
    fn from_server_fn_error(error: ServerFnErrorErr) -> ApiError {
        match error {
            _ if !cfg!(feature = "ssr") => ErrorCode::Offline.into(),
            ServerFnErrorErr::Deserialization(cause) | ServerFnErrorErr::Args(cause) => {
                ApiError::for_unknown_key(&cause).unwrap_or_else(|| ErrorCode::BadRequest.into())
            }
            _ => ErrorCode::BadRequest.into(),
        }
    }
}
