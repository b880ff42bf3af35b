use reqwest::{RequestBuilder, Response};
use serde_json::Value;
use std::time::Duration;

/// Only so that a broken stream fails its test instead of hanging it.
pub const GIVE_UP: Duration = Duration::from_secs(30);

pub struct Stream {
    response: Response,
    unread: Vec<u8>,
    pub snapshot: Value,
}

impl Stream {
    pub async fn open(request: RequestBuilder) -> Stream {
        let response = request.send().await.unwrap();
        assert_eq!(response.status(), 200);
        let mut stream = Stream { response, unread: Vec::new(), snapshot: Value::Null };
        stream.snapshot = stream.next().await.unwrap()["snapshot"].clone();
        stream
    }

    /// The next update, or `None` when the server ends the stream.
    pub async fn next(&mut self) -> Option<Value> {
        let read = async {
            loop {
                while let Some(end) = self.unread.windows(2).position(|pair| pair == b"\n\n") {
                    let event = String::from_utf8(self.unread.drain(..end + 2).collect()).unwrap();
                    if let Some(data) = event.strip_prefix("event: update\ndata: ") {
                        return Some(serde_json::from_str(data).unwrap());
                    }
                }
                self.unread.extend(self.response.chunk().await.unwrap()?);
            }
        };
        tokio::time::timeout(GIVE_UP, read).await.expect("the stream went quiet")
    }

    /// Skips updates until one has something at this JSON pointer, and returns that.
    pub async fn until(&mut self, pointer: &str) -> Value {
        loop {
            let update = self.next().await.expect("the stream ended");
            if let Some(found) = update.pointer(pointer).filter(|found| !found.is_null()) {
                return found.clone();
            }
        }
    }

    pub async fn ends(&mut self) {
        while self.next().await.is_some() {}
    }
}
