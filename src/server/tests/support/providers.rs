//! Stand-ins for an SMS provider and a mail server, on loopback.

use super::stream::GIVE_UP;
use axum::http::{HeaderMap, StatusCode, Uri};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio::sync::mpsc;

#[derive(Clone, Copy)]
pub enum Answer {
    With(u16, &'static str),
    Never,
}

pub struct Request {
    pub path: String,
    pub headers: HeaderMap,
    pub body: String,
    pub bytes: Vec<u8>,
}

impl Request {
    pub fn form(&self) -> BTreeMap<String, String> {
        url::form_urlencoded::parse(self.body.as_bytes()).into_owned().collect()
    }
}

pub struct Provider {
    pub url: String,
    requests: mpsc::UnboundedReceiver<Request>,
}

impl Provider {
    /// Gives these answers in turn, and then the last one for ever.
    pub async fn start(answers: &[Answer]) -> Provider {
        let answers = Arc::new(Mutex::new(VecDeque::from(answers.to_vec())));
        let (sender, requests) = mpsc::unbounded_channel();
        let handler = async move |uri: Uri, headers: HeaderMap, bytes: axum::body::Bytes| {
            let answer = {
                let mut answers = answers.lock().unwrap();
                if answers.len() > 1 { answers.pop_front().unwrap() } else { answers[0] }
            };
            _ = sender.send(Request {
                path: uri.path().into(),
                headers,
                body: String::from_utf8_lossy(&bytes).into(),
                bytes: bytes.into(),
            });
            match answer {
                Answer::With(status, body) => (StatusCode::from_u16(status).unwrap(), body),
                Answer::Never => std::future::pending().await,
            }
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        tokio::spawn(axum::serve(listener, axum::Router::new().fallback(handler)).into_future());
        Provider { url, requests }
    }

    pub async fn next(&mut self) -> Request {
        tokio::time::timeout(GIVE_UP, self.requests.recv()).await.unwrap().unwrap()
    }

    pub fn has_more(&self) -> bool {
        !self.requests.is_empty()
    }
}

pub struct Smtp {
    pub url: String,
    mails: mpsc::UnboundedReceiver<String>,
}

impl Smtp {
    /// Answers each connection's recipient with the next of these codes. 0 never answers.
    pub async fn start(codes: &'static [u16]) -> Smtp {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("smtp://{}", listener.local_addr().unwrap());
        let (sender, mails) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            for code in codes {
                let (reader, mut writer) = listener.accept().await.unwrap().0.into_split();
                let mut lines = BufReader::new(reader).lines();
                writer.write_all(b"220 ready\r\n").await.unwrap();
                let mut mail: Option<String> = None;
                let mut greeting = String::new();
                while let Ok(Some(line)) = lines.next_line().await {
                    let reply = match (&mut mail, line.get(..4).unwrap_or(&line)) {
                        (Some(_), ".") => sender.send(mail.take().unwrap()).map_or(451, |()| 250),
                        (Some(text), _) => {
                            *text += &format!("{line}\n");
                            continue;
                        }
                        (None, "EHLO") => {
                            greeting = format!("{line}\n");
                            250
                        }
                        (None, "RCPT") => *code,
                        (None, "DATA") => {
                            mail = Some(greeting.clone());
                            354
                        }
                        (None, "QUIT") => 221,
                        (None, _) => 250,
                    };
                    if reply != 0 {
                        _ = writer.write_all(format!("{reply} ok\r\n").as_bytes()).await;
                    }
                }
            }
        });
        Smtp { url, mails }
    }

    /// The client's greeting, and then the mail.
    pub async fn next(&mut self) -> String {
        tokio::time::timeout(GIVE_UP, self.mails.recv()).await.unwrap().unwrap()
    }
}
