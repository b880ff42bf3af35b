//! A WebAuthn authenticator with one P-256 key and no attestation.

use super::{Client, Reply, TestApp, Value, json};
use crate::server::platform::token;
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use sha2::{Digest, Sha256};

const PRESENT_AND_VERIFIED: u8 = 0x05;
const HAS_CREDENTIAL: u8 = 0x40;
const ELIGIBLE_AND_BACKED_UP: u8 = 0x18;

pub struct Passkey {
    id: [u8; 16],
    key: SigningKey,
    origin: String,
    /// Says that it is eligible for backup, and backed up.
    pub is_synced: bool,
}

impl Passkey {
    pub fn new(t: &TestApp) -> Passkey {
        let key = SigningKey::from_slice(&token::random_bytes::<32>()).unwrap();
        Passkey { id: token::random_bytes(), key, origin: t.app.settings.origin(), is_synced: false }
    }

    /// The arguments of `passkey/enrol/finish`, for a ceremony that is started with `invitation`.
    pub async fn enrolment(&self, client: &Client, invitation: &str) -> Value {
        let started = client.call("passkey/enrol/start", json!({ "token": invitation })).await;
        let point = self.key.verifying_key().to_encoded_point(false);
        // CBOR for the COSE key {1: 2, 3: -7, -1: 1, -2: x, -3: y}.
        let key = [
            b"\xa5\x01\x02\x03\x26\x20\x01\x21\x58\x20",
            &point.as_bytes()[1..33],
            b"\x22\x58\x20",
            &point.as_bytes()[33..],
        ];
        let data = [&self.header(HAS_CREDENTIAL)[..], &[0; 17], &[16], &self.id, &key.concat()].concat();
        // CBOR for {"fmt": "none", "attStmt": {}, "authData": data}.
        let object = [&b"\xa3cfmtdnonegattStmt\xa0hauthDataX"[..], &[data.len() as u8], &data].concat();
        let client_data = self.client_data("webauthn.create", &started);
        self.arguments(&started, json!({ "attestationObject": token::encode(object), "clientDataJSON": token::encode(client_data) }))
    }

    /// The arguments of `passkey/sign-in/finish`.
    pub async fn sign_in(&self, client: &Client) -> Value {
        let started = client.call("passkey/sign-in/start", json!({})).await;
        let (data, client_data) = (self.header(0), self.client_data("webauthn.get", &started));
        let signature: Signature = self.key.sign(&[&data[..], &Sha256::digest(&client_data)].concat());
        let response = json!({
            "authenticatorData": token::encode(data),
            "clientDataJSON": token::encode(client_data),
            "signature": token::encode(signature.to_der()),
        });
        self.arguments(&started, response)
    }

    fn header(&self, flags: u8) -> Vec<u8> {
        let flags = if self.is_synced { flags | ELIGIBLE_AND_BACKED_UP } else { flags };
        [&Sha256::digest("localhost")[..], &[PRESENT_AND_VERIFIED | flags, 0, 0, 0, 0]].concat()
    }

    fn client_data(&self, kind: &str, started: &Reply) -> String {
        let options: Value = serde_json::from_str(started.ok()["options"].as_str().unwrap()).unwrap();
        json!({ "type": kind, "challenge": options["challenge"], "origin": self.origin }).to_string()
    }

    fn arguments(&self, started: &Reply, response: Value) -> Value {
        let id = token::encode(self.id);
        let credential =
            json!({ "id": id, "rawId": id, "type": "public-key", "response": response, "extensions": {} });
        json!({ "ceremony": started.ok()["id"], "credential": credential.to_string() })
    }
}
