//! A running server with the demo's region, and clients to talk to it.

mod client;
mod passkey;
mod password;
mod providers;
mod stream;

pub use client::{Client, Crew, Registered, Reply};
pub use passkey::Passkey;
pub use password::{Enrolled, PASSWORD};
pub use providers::{Answer, Provider, Smtp};
pub use serde_json::{Value, json};
pub use stream::Stream;

use crate::server::auth::{Visitor, sessions, users};
use crate::server::care::directory::columns::Register;
use crate::server::care::directory::registers::ADMINS;
use crate::server::care::directory::{self, qr_tokens};
use crate::server::ops::cli::Cli;
use crate::server::ops::{demo, installation, server};
use crate::server::platform::db::query_scalar;
use crate::server::platform::keys::Sealed;
use crate::server::platform::settings::Settings;
use crate::server::platform::token;
use crate::server::records::message::Content;
use crate::server::records::{App, Kind, Write};
use clap::Parser;
use sqlx::{AssertSqlSafe, Connection};
use std::sync::Arc;
use tempfile::TempDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

pub const NAME: &str = "試験 太郎";

/// A folder, and with PostgreSQL a database, that only one test uses.
pub struct Storage {
    pub folder: TempDir,
    postgres: Option<String>,
}

impl Storage {
    pub async fn new() -> Arc<Storage> {
        let mut postgres = None;
        if let Ok(cluster) = std::env::var("HANSO_TEST_POSTGRES") {
            let name = format!("test_{}", u64::from_le_bytes(token::random_bytes()));
            let mut admin = sqlx::PgConnection::connect(&cluster).await.unwrap();
            sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")))
                .execute(&mut admin)
                .await
                .unwrap();
            postgres = Some(format!("{}/{name}", cluster.rsplit_once('/').unwrap().0));
        }
        Arc::new(Storage { folder: TempDir::new().unwrap(), postgres })
    }

    /// Empty but for a copy of `key`.
    pub async fn with_key(key: &std::path::Path) -> Arc<Storage> {
        let storage = Storage::new().await;
        std::fs::copy(key, storage.settings(&[]).key_file).unwrap();
        storage
    }

    pub fn settings(&self, flags: &[&str]) -> Settings {
        let mut flags = Cli::parse_from(["hanso", "serve"].iter().chain(flags)).flags;
        flags.data = Some(self.folder.path().into());
        flags.database_url.clone_from(&self.postgres);
        Settings::check(flags).unwrap()
    }
}

pub struct TestApp {
    pub app: App,
    pub storage: Arc<Storage>,
    pub origin: String,
}

impl TestApp {
    pub async fn start() -> TestApp {
        TestApp::with(&[]).await
    }

    pub async fn with(flags: &[&str]) -> TestApp {
        TestApp::on(Storage::new().await, Kind::Demo, flags).await
    }

    pub async fn on(storage: Arc<Storage>, kind: Kind, flags: &[&str]) -> TestApp {
        let (app, listener) = TestApp::open(&storage, kind, flags).await;
        demo::seed::region(&app).await.unwrap();
        TestApp::serve(app, storage, listener)
    }

    pub async fn open(storage: &Storage, kind: Kind, flags: &[&str]) -> (App, TcpListener) {
        _ = tracing_subscriber::fmt().with_test_writer().try_init();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut settings = storage.settings(flags);
        settings.listen = listener.local_addr().unwrap();
        (installation::open_or_create(settings, kind).await.unwrap(), listener)
    }

    pub fn serve(app: App, storage: Arc<Storage>, listener: TcpListener) -> TestApp {
        tokio::spawn(server::serve(app.clone(), listener, std::future::pending()));
        TestApp { origin: format!("http://{}", app.settings.listen), app, storage }
    }

    pub fn anonymous(&self) -> Client {
        Client::new(&self.origin)
    }

    /// Hospitals 1 to 5 are in area 1, and 6 to 8 in area 2.
    pub async fn hospital(&self, number: i64) -> Client {
        self.anonymous().signed_in_by(&format!("/demo/hospital/{number}")).await
    }

    pub async fn dispatcher(&self) -> Client {
        self.anonymous().signed_in_by("/demo/dispatch").await
    }

    /// The administrator of the demo's region.
    pub async fn admin(&self) -> Client {
        self.anonymous().signed_in_by("/demo/admin").await
    }

    /// An administrator of every region.
    pub async fn system_admin(&self) -> Client {
        if self.count("users WHERE login = 'root'").await == 0 {
            self.add(&ADMINS, &[("name", "システム管理者"), ("login", "root")]).await;
        }
        self.user("root").await
    }

    pub async fn add(&self, register: &Register, values: &[(&'static str, &str)]) -> String {
        let mut write = Write::begin(&self.app).await.unwrap();
        let id = directory::create(&mut write, register, values).await.unwrap();
        write.commit().await.unwrap();
        id.to_string()
    }

    pub async fn user(&self, login: &str) -> Client {
        let mut write = Write::begin(&self.app).await.unwrap();
        let account = users::Account::by_login(write.db(), login).await.unwrap().unwrap();
        let visitor = Visitor::of(&self.app, &axum::http::Request::new(()).into_parts().0);
        let cookie = sessions::start(&mut write, &visitor, &account, "test").await.unwrap().cookie;
        write.commit().await.unwrap();
        let mut client = self.anonymous();
        client.cookie = cookie.split(';').next().unwrap().into();
        client
    }

    pub async fn crew(&self) -> Crew {
        self.nth_crew(0).await
    }

    pub async fn nth_crew(&self, nth: i64) -> Crew {
        Crew { client: self.anonymous(), token: qr_tokens::of_nth_crew(&self.app, nth).await.unwrap() }
    }

    /// A named patient, sent to area 1.
    pub async fn case(&self) -> Registered {
        self.crew().await.register(patient()).await
    }

    /// Announces a body and never sends it. Returns the refusal, which must not wait for it.
    pub async fn promise_body(&self, path: &str, length: usize) -> String {
        let mut socket = TcpStream::connect(self.app.settings.listen).await.unwrap();
        let head = format!("POST {path} HTTP/1.1\r\nhost: x\r\ncontent-length: {length}\r\n\r\n");
        socket.write_all(head.as_bytes()).await.unwrap();
        let mut reply = String::new();
        socket.read_to_string(&mut reply).await.unwrap();
        assert!(reply.starts_with("HTTP/1.1 413") && reply.contains("connection: close"), "{reply}");
        reply
    }

    pub fn advance(&self, duration: i64) {
        self.app.clock.advance(duration);
    }

    /// Moves the clock on and runs whatever has come due.
    pub async fn wait(&self, duration: i64) {
        self.advance(duration);
        crate::server::care::cases::timers::run_due(&self.app).await.unwrap();
    }

    pub async fn sql(&self, sql: &str) {
        sqlx::raw_sql(AssertSqlSafe(sql)).execute(self.app.db.writer()).await.unwrap();
    }

    pub async fn count(&self, from: &str) -> i64 {
        let sql = AssertSqlSafe(format!("SELECT COUNT(*) FROM {from}"));
        query_scalar(sql).fetch_one(self.app.db.pool()).await.unwrap()
    }

    /// Waits for a background job to bring this about.
    pub async fn until(&self, from: &str) {
        let found = async {
            while self.count(from).await == 0 {
                tokio::time::sleep(std::time::Duration::from_millis(10)).await;
            }
        };
        tokio::time::timeout(stream::GIVE_UP, found).await.unwrap_or_else(|_| panic!("never found: {from}"));
    }

    /// Address and text of every queued message with this purpose, oldest first.
    pub async fn messages(&self, purpose: &str) -> Vec<(String, String)> {
        let query =
            query_scalar::<Vec<u8>>("SELECT sealed_content FROM messages WHERE purpose = $1 ORDER BY id");
        let sealed = query.bind(purpose).fetch_all(self.app.db.pool()).await.unwrap();
        let open = |sealed: &Vec<u8>| self.app.keys.open_json::<Content>(Sealed::MESSAGE, sealed).unwrap();
        sealed.iter().map(open).map(|content| (content.to, content.text)).collect()
    }

    pub async fn texts(&self, sql: &str) -> Vec<String> {
        query_scalar(AssertSqlSafe(sql)).fetch_all(self.app.db.pool()).await.unwrap()
    }
}

pub fn patient() -> Value {
    json!({
        "name": NAME, "sex": "male", "era": "showa", "birth_year": "25", "birth_month": "3", "birth_day": "4",
        "complaint": "胸が痛い", "history": "高血圧", "pulse": "88", "areas": "1",
    })
}

/// `patient` has chest pain, which is red.
pub fn minor_patient() -> Value {
    patient_with("complaint", "足をひねった")
}

pub fn patient_with(field: &str, value: &str) -> Value {
    let mut form = patient();
    form[field] = json!(value);
    form
}

pub fn able() -> Value {
    json!({ "answer": { "answer": "able" } })
}

pub fn unable(reason: Option<&str>) -> Value {
    json!({ "answer": { "answer": "unable", "reason": reason } })
}

pub fn jpeg(width: u32, height: u32) -> Vec<u8> {
    let image = image::RgbImage::from_fn(width, height, |x, y| image::Rgb([x as u8, y as u8, 128]));
    let mut file = Vec::new();
    image::codecs::jpeg::JpegEncoder::new(&mut file).encode_image(&image).unwrap();
    file
}

pub fn contains(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

/// What stands between two markers.
#[track_caller]
pub fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).unwrap_or_else(|| panic!("no {before} in {text}")).1.split(after).next().unwrap()
}
