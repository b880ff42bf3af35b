use super::{Client, TestApp, between};
use domain::time::SECOND;

pub const PASSWORD: &str = "a long practice phrase";

pub struct Enrolled {
    pub client: Client,
    pub totp: totp_rs::Totp,
    pub recovery_codes: Vec<String>,
}

impl Enrolled {
    /// Sets hospital 1's password from an invitation.
    pub async fn new(t: &TestApp) -> Enrolled {
        Enrolled::at(t, 1).await
    }

    /// What the set-up page offers: the sealed secret, and an app that holds it.
    pub async fn authenticator(t: &TestApp, invitation: &str) -> (String, totp_rs::Totp) {
        let page = t.anonymous().get(&format!("/invite/{invitation}/password")).await;
        let secret = totp_rs::Secret::try_from_base32(page.text_of("authenticator-key")).unwrap();
        let sealed = between(&page.text(), "name=\"authenticator\" value=\"", "\"").into();
        (sealed, totp_rs::Builder::new().with_secret(secret).build_noncompliant())
    }

    pub async fn at(t: &TestApp, hospital: i64) -> Enrolled {
        let visitor = t.anonymous();
        let link = visitor.get(&format!("/demo/invitation/{hospital}")).await.header("location").to_owned();
        let invitation = between(&link, "/invite/", "\n");
        let path = format!("/invite/{invitation}/password");
        let (sealed, totp) = Enrolled::authenticator(t, invitation).await;
        let code = totp.generate(t.app.now().0 as u64 / 1000).to_string();

        let submit = async |password, code| {
            visitor.submit(&path, &[("authenticator", &sealed), ("password", password), ("code", code)]).await
        };
        submit("short", &code).await.refused(422, "12〜128文字");
        submit(PASSWORD, "abcdef").await.refused(422, "確認コードが違います");
        let reply = submit(PASSWORD, &code).await;
        submit(PASSWORD, &code).await.refused(403, "使用済み");
        let recovery_codes = reply.text().split("<code>").skip(1).map(|rest| rest[..14].into()).collect();
        Enrolled { client: visitor.keeping(&reply), totp, recovery_codes }
    }

    /// Moves on to a code that has not been used.
    pub fn next_code(&self, t: &TestApp) -> String {
        t.advance(30 * SECOND);
        self.totp.generate(t.app.now().0 as u64 / 1000).to_string()
    }
}
