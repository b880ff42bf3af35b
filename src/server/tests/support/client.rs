use super::Stream;
use crate::server::platform::token;
use reqwest::header::HeaderMap;
use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};

/// One browser. It keeps its session cookie and follows no redirect.
#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    origin: String,
    pub cookie: String,
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl Reply {
    pub async fn to(request: RequestBuilder) -> Reply {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let is_stream = headers.get("content-type").is_some_and(|kind| kind == "text/event-stream");
        Reply {
            status,
            headers,
            bytes: if is_stream { Vec::new() } else { response.bytes().await.unwrap().into() },
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }

    /// Of the first element whose id or class is `name`.
    pub fn text_of(&self, name: &str) -> String {
        super::between(&self.text(), &format!("{name}\""), "<").rsplit('>').next().unwrap().into()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.bytes).unwrap()
    }

    #[track_caller]
    pub fn refused(&self, status: u16, saying: &str) {
        assert_eq!(self.status, status, "{}", self.text());
        assert!(self.text().contains(saying), "{}", self.text());
    }
}

impl Client {
    pub fn new(origin: &str) -> Client {
        let builder = reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
        // Loading the system's certificates for each client would take most of the run.
        let http = builder.tls_certs_only([]).build().unwrap();
        Client { http, origin: origin.into(), cookie: String::new() }
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}{path}", self.origin)).header("cookie", &self.cookie)
    }

    pub async fn get(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::GET, path)).await
    }

    pub async fn submit(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        Reply::to(self.request(Method::POST, path).form(fields)).await
    }

    pub async fn submit_file(&self, path: &str, fields: &[(&str, &str)], file: &[u8]) -> Reply {
        Reply::to(Client::with_file(self.request(Method::POST, path), fields, file)).await
    }

    pub fn with_file(request: RequestBuilder, fields: &[(&str, &str)], file: &[u8]) -> RequestBuilder {
        let parts = fields.iter().map(|(name, value)| (*name, value.as_bytes())).chain([("file", file)]);
        let part = |(name, value)| {
            [
                format!("--part\r\ncontent-disposition: form-data; name=\"{name}\"\r\n\r\n").as_bytes(),
                value,
                b"\r\n",
            ]
            .concat()
        };
        let body = [parts.flat_map(part).collect(), b"--part--".to_vec()].concat();
        request.header("content-type", "multipart/form-data; boundary=part").body(body)
    }

    pub async fn call(&self, endpoint: &str, arguments: Value) -> Reply {
        Reply::to(self.request(Method::POST, &format!("/api/v1/{endpoint}")).json(&arguments)).await
    }

    #[track_caller]
    pub fn keeping(&self, reply: &Reply) -> Client {
        let cookie = reply.header("set-cookie").split(';').next().unwrap().to_owned();
        assert!(!cookie.is_empty(), "not signed in: {}", reply.text());
        Client { cookie, ..self.clone() }
    }

    pub async fn signed_in_by(&self, path: &str) -> Client {
        self.keeping(&self.get(path).await)
    }

    pub async fn desk(&self) -> Vec<Value> {
        self.call("hospital/desk", json!({})).await.ok()["cases"].as_array().unwrap().clone()
    }

    /// Null when the case is not on this hospital's desk.
    pub async fn row(&self, case: &Registered) -> Value {
        self.desk().await.into_iter().find(|row| row["number"] == case.number).unwrap_or_default()
    }

    pub async fn acknowledge(&self, case: &Registered) {
        self.step(case, json!({ "acknowledge": { "version": self.row(case).await["version"] } })).await.ok();
    }

    pub async fn notices(&self) -> String {
        self.call("hospital/desk", json!({})).await.ok()["notices"].to_string()
    }

    pub async fn open(&self, case: &Registered) -> Reply {
        self.call("hospital/case", json!({ "number": case.number })).await
    }

    pub async fn step(&self, case: &Registered, step: impl Into<Value>) -> Reply {
        self.command(case, &token::new(), step).await
    }

    pub async fn command(&self, case: &Registered, command: &str, step: impl Into<Value>) -> Reply {
        self.call("hospital/step", json!({ "number": case.number, "command": command, "step": step.into() }))
            .await
    }

    /// Open, with its snapshot already read.
    pub async fn stream(&self) -> Stream {
        Stream::open(self.request(Method::GET, "/api/v1/hospital/stream")).await
    }

    async fn upload(&self, path: &str, bearer: &str, file: Vec<u8>) -> Reply {
        Reply::to(self.request(Method::POST, path).bearer_auth(bearer).body(file)).await
    }
}

/// A phone that has scanned a QR code.
pub struct Crew {
    pub client: Client,
    pub token: String,
}

impl Crew {
    pub async fn send(&self, registration: &Value) -> Reply {
        self.client.call("crew/register", json!({ "token": self.token, "registration": registration })).await
    }

    pub async fn try_register(&self, form: Value) -> Reply {
        self.send(&json!({ "secret": token::new(), "form": form })).await
    }

    pub async fn register(&self, form: Value) -> Registered {
        self.register_all(json!({ "form": form })).await
    }

    pub async fn register_all(&self, mut registration: Value) -> Registered {
        let secret = token::new();
        registration["secret"] = json!(secret);
        let number = self.send(&registration).await.ok()["board"]["number"].as_i64().unwrap();
        Registered { client: self.client.clone(), number, secret }
    }

    pub async fn upload(&self, draft: &str, id: &str, file: Vec<u8>) -> Reply {
        self.client.upload(&format!("/api/v1/crew/drafts/{draft}/photos/{id}"), &self.token, file).await
    }
}

/// A case, as held by the phone that registered it.
pub struct Registered {
    pub client: Client,
    pub number: i64,
    pub secret: String,
}

impl Registered {
    /// Null once the secret no longer works.
    pub async fn view(&self) -> Value {
        self.client.call("crew/cases", json!({ "secrets": [self.secret] })).await.ok()["snapshot"][0].clone()
    }

    pub async fn step(&self, step: impl Into<Value>) -> Reply {
        self.client
            .call("crew/step", json!({ "secret": self.secret, "command": token::new(), "step": step.into() }))
            .await
    }

    pub async fn stream(&self) -> Stream {
        Stream::open(self.client.request(Method::GET, "/api/v1/crew/stream").bearer_auth(&self.secret)).await
    }

    pub async fn upload(&self, id: &str, held: bool, file: Vec<u8>) -> Reply {
        self.client.upload(&format!("/api/v1/crew/case/photos/{id}?held={held}"), &self.secret, file).await
    }
}
