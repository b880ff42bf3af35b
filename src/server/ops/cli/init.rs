//! Setting up, and getting back in.

use crate::server::auth::invitations;
use crate::server::auth::users::Account;
use crate::server::care::directory;
use crate::server::care::directory::registers::ADMINS;
use crate::server::ops::installation;
use crate::server::platform::db::query_scalar;
use crate::server::platform::settings::Settings;
use crate::server::records::audit::Who;
use crate::server::records::{Kind, Write};
use anyhow::{Context, bail};

const FIRST_LOGIN: &str = "admin";

pub async fn init(settings: Settings) -> anyhow::Result<()> {
    let app = installation::open_or_create(settings, Kind::Real).await?;
    let mut write = Write::begin(&app).await?;
    if query_scalar::<i64>("SELECT COUNT(*) FROM users").fetch_one(write.db()).await? > 0 {
        bail!("already set up; nothing was changed. For a new invitation, run `hanso invite {FIRST_LOGIN}`");
    }
    let id =
        directory::create(&mut write, &ADMINS, &[("name", "システム管理者"), ("login", FIRST_LOGIN)]).await?;
    let account = Account::active(write.db(), id).await?.context("the administrator was not stored")?;
    println!("The key is in {}.", app.settings.key_file.display());
    println!("Keep a copy away from the database's backups. Without it, no patient data can be read.\n");
    print_invitation(write, &account).await
}

pub async fn invite(settings: Settings, login: &str) -> anyhow::Result<()> {
    let mut write = Write::begin(&installation::open(settings).await?).await?;
    let account = Account::by_login(write.db(), login).await?;
    print_invitation(write, &account.with_context(|| format!("no active user is named {login}"))?).await
}

async fn print_invitation(mut write: Write, account: &Account) -> anyhow::Result<()> {
    let link = invitations::issue(&mut write, &Who::system(), account, invitations::LASTS).await?;
    let app = write.app.clone();
    write.commit().await?;
    app.db.close().await;
    println!(
        "With `hanso serve` running, open this invitation for {}. It works once, for 7 days:",
        account.login
    );
    println!("{link}");
    Ok(())
}
