//! Drawing a QR code.

use qrcode::render::svg;

/// Without the XML declaration. The markup holds only squares, none of the text. Empty for too long a text.
pub fn svg(text: &str) -> String {
    let code = qrcode::QrCode::new(text).map(|code| code.render::<svg::Color>().build()).unwrap_or_default();
    code.find("<svg").map(|start| code[start..].to_owned()).unwrap_or_default()
}
