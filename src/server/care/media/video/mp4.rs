//! MP4 is nested boxes, each a length, a four-letter kind and a body.

use super::contents::Contents;

/// Blanks metadata where it stands, since frames are found by their offsets. `None` if it is not whole.
pub fn blank(file: &mut [u8]) -> Option<Contents> {
    if file.get(4..8)? != b"ftyp" {
        return None;
    }
    let mut contents = Contents::default();
    walk(file, b"file", &mut contents)?;
    Some(contents)
}

/// A box is entered only under its proper parent, which bounds the depth.
fn walk(mut rest: &mut [u8], parent: &[u8; 4], contents: &mut Contents) -> Option<()> {
    while !rest.is_empty() {
        let (head_length, length) = match u32::from_be_bytes(*rest.first_chunk()?) {
            0 => (8, rest.len()),
            1 => (16, usize::try_from(u64::from_be_bytes(*rest.get(8..)?.first_chunk()?)).ok()?),
            length => (8, usize::try_from(length).ok()?),
        };
        let (whole, after) = std::mem::take(&mut rest).split_at_mut_checked(length)?;
        let (head, body) = whole.split_at_mut_checked(head_length)?;
        let kind: [u8; 4] = *head.get(4..)?.first_chunk()?;
        match (parent, &kind) {
            (b"moov", b"trak") => {
                contents.tracks += 1;
                walk(body, &kind, contents)?;
            }
            (b"file", b"moov" | b"moof") | (b"trak", b"mdia") | (b"mdia", b"minf") | (b"moof", b"traf") => {
                walk(body, &kind, contents)?;
            }
            (b"mdia", b"hdlr") => match body.get(8..12)? {
                b"vide" => contents.pictures += 1,
                b"soun" => contents.sounds += 1,
                _ => {}
            },
            (b"file", b"mdat") => contents.has_frames |= !body.is_empty(),
            (b"file", b"ftyp" | b"styp" | b"sidx" | b"mfra") => {}
            (b"file", _) | (_, b"udta" | b"meta" | b"uuid" | b"free" | b"skip") => {
                head[4..8].copy_from_slice(b"free");
                body.fill(0);
            }
            _ => {}
        }
        rest = after;
    }
    Some(())
}
