//! NUL is never stored: PostgreSQL refuses it in text, so data that held it could not move there.

pub fn out_of_text(text: &str) -> String {
    text.replace('\0', "")
}

/// `None` unless `bytes` are JSON with a NUL in a string. JSON can only hold one as an escape.
pub fn out_of_json(bytes: &[u8]) -> Option<Vec<u8>> {
    const NUL: &[u8] = br"\u0000";
    let start = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
    if !matches!(start, [b'{' | b'[' | b'"', ..]) || !bytes.windows(NUL.len()).any(|part| part == NUL) {
        return None;
    }
    let (mut kept, mut rest) = (Vec::with_capacity(bytes.len()), bytes);
    while !rest.is_empty() {
        // Each escape is taken whole, so that taking one out cannot make another.
        let length = match rest {
            [b'\\', b'u', ..] => NUL.len(),
            [b'\\', ..] => 2,
            _ => 1,
        };
        let (piece, after) = rest.split_at(length.min(rest.len()));
        if piece != NUL {
            kept.extend_from_slice(piece);
        }
        rest = after;
    }
    (kept.len() < bytes.len()).then_some(kept)
}

/// `None` unless this query or plain form has a NUL in it.
pub fn out_of_pairs(bytes: &[u8]) -> Option<String> {
    let pairs = || url::form_urlencoded::parse(bytes);
    pairs().any(|(name, value)| name.contains('\0') || value.contains('\0')).then(|| {
        let kept = pairs().map(|(name, value)| (out_of_text(&name), out_of_text(&value)));
        url::form_urlencoded::Serializer::new(String::new()).extend_pairs(kept).finish()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_real_nul_goes_and_none_is_made() {
        let json = |text: &str| out_of_json(text.as_bytes()).map(|kept| String::from_utf8(kept).unwrap());
        assert_eq!(json(r#"{"a":"x\u0000\\\u0000y\u0041"}"#).unwrap(), r#"{"a":"x\\y\u0041"}"#);
        for unchanged in [r#"{"a":"\\u0000"}"#, r#"{"a":"\u\u00000000"}"#, r"not JSON \u0000"] {
            assert_eq!(json(unchanged), None);
        }
        assert_eq!(out_of_pairs(b"a=x%00y&b=%%0000&c=\0").unwrap(), "a=xy&b=%2500&c=");
        assert_eq!(out_of_pairs(b"a=%2500"), None);
    }
}
