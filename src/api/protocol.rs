//! How server functions travel: JSON in a POST, and JSON back.
//!
//! The server's side is Leptos's own. Its browser side is compiled afresh for each function, so here
//! they all share one exchange.

use super::payloads::json::Encoding;
use super::{ApiError, ErrorCode, Result};
use futures::future::BoxFuture;
use leptos::server_fn::client::Client;
use leptos::server_fn::codec::{Json, Post};
use leptos::server_fn::request::ClientReq;
use leptos::server_fn::response::ClientRes;
use leptos::server_fn::server::Server;
use leptos::server_fn::{Bytes, ContentType, Decodes, Encodes, Http, Protocol};
use serde::{Serialize, de::DeserializeOwned};

pub struct JsonPost;

type Usual = Http<Json, Post<Encoding>>;

impl<Input, Output, C, S> Protocol<Input, Output, C, S, ApiError> for JsonPost
where
    Usual: Protocol<Input, Output, C, S, ApiError>,
    Input: Serialize + Send,
    Output: DeserializeOwned,
    C: Client<ApiError> + 'static,
    S: Server<ApiError>,
{
    const METHOD: http::Method = http::Method::POST;

    fn run_server<F, Fut>(
        request: S::Request,
        function: F,
    ) -> impl Future<Output = Result<S::Response>> + Send
    where
        F: Fn(Input) -> Fut + Send,
        Fut: Future<Output = Result<Output>> + Send,
    {
        Usual::run_server(request, function)
    }

    fn run_client(path: &str, input: Input) -> impl Future<Output = Result<Output>> + Send {
        let reply = exchange::<C>(path, Encoding::encode(&input).unwrap_or_default());
        async { Encoding::decode(reply.await?).map_err(|_| ErrorCode::Offline.into()) }
    }
}

/// A reply that is not ours, such as a proxy's error page, counts as no reply.
#[inline(never)]
fn exchange<C: Client<ApiError> + 'static>(path: &str, body: Bytes) -> BoxFuture<'static, Result<Bytes>> {
    let request = C::Request::try_new_post_bytes(path, Encoding::CONTENT_TYPE, Encoding::CONTENT_TYPE, body);
    Box::pin(async {
        let response = C::send(request?).await?;
        let is_refusal = response.status() >= 400;
        let reply = response.try_into_bytes().await?;
        match is_refusal {
            true => Err(Encoding::decode(reply).unwrap_or_else(|_| ErrorCode::Offline.into())),
            false => Ok(reply),
        }
    })
}
