//! Getting a user in, and starting their credentials afresh.

use super::columns::Register;
use crate::api::{ErrorCode, Result};
use crate::server::auth::users::Account;
use crate::server::auth::{Admin, devices, invitations};
use crate::server::care::directory;
use crate::server::records::audit::Action;
use crate::server::records::message::{Message, Purpose};
use crate::server::records::{App, Write, queue};

async fn account(write: &mut Write, admin: &Admin, register: &Register, id: i64) -> Result<Account> {
    register.role.ok_or(ErrorCode::NotFound)?;
    directory::find(write.db(), admin, register, id).await?;
    let account = Account::active(write.db(), id).await?;
    account.ok_or_else(|| ErrorCode::Conflict.saying("このユーザーか、その所属先が廃止されています。"))
}

/// Returns the link, and with `by_mail` also sends it.
pub async fn invite(app: &App, admin: &Admin, register: &Register, id: i64, by_mail: bool) -> Result<String> {
    let mut write = Write::begin(app).await?;
    let account = account(&mut write, admin, register, id).await?;
    let link = invitations::issue(&mut write, admin.who(), &account, invitations::LASTS).await?;
    if by_mail {
        let address =
            account.mail.ok_or_else(|| ErrorCode::Conflict.saying("メールアドレスが登録されていません。"))?;
        let text = format!(
            "{} {} 様\n\nHansoを使う端末で次のリンクを開き、ログイン方法を登録してください。\n\
             7日以内に、1回だけ使えます。ユーザー名は {} です。\n\n{link}",
            account.organisation, account.name, account.login
        );
        queue::add(&mut write, account.region_id, Message::mail(Purpose::Invitation, &address, &text))
            .await?;
    }
    write.commit().await?;
    Ok(link)
}

pub async fn reset_credentials(app: &App, admin: &Admin, register: &Register, id: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let account = account(&mut write, admin, register, id).await?;
    if admin.is_user(id) {
        return Err(ErrorCode::Conflict.saying("自分の認証情報は「アカウント」の画面で管理してください。"));
    }
    devices::remove_all(&mut write, id).await?;
    write.audit(&admin.who_in(account.region_id), Action::ResetCredentials, format!("user:{id}"));
    write.commit().await
}
