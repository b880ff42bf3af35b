//! WebM is nested elements, each an id, a length and a body. A recorder leaves the outer lengths
//! unknown, so they are read as one flat run.

use super::contents::Contents;

pub const START: &[u8] = b"\x1A\x45\xDF\xA3";

const HEADER: u64 = 0x1A45_DFA3;
const DOC_TYPE: u64 = 0x4282;
const SEGMENT: u64 = 0x1853_8067;
const TRACKS: u64 = 0x1654_AE6B;
const TRACK: u64 = 0xAE;
const TRACK_TYPE: u64 = 0x83;
const CLUSTER: u64 = 0x1F43_B675;
const SIMPLE_BLOCK: u64 = 0xA3;
const BLOCK_GROUP: u64 = 0xA0;
const TAGS: u64 = 0x1254_C367;
const ATTACHMENTS: u64 = 0x1941_A469;
const CHAPTERS: u64 = 0x1043_A770;
const TITLE: u64 = 0x7BA9;
const INFO: u64 = 0x1549_A966;
const VOID: u8 = 0xEC;

/// Blanks metadata where it stands, since frames are found by their offsets. `None` if it is not whole.
pub fn blank(file: &mut [u8]) -> Option<Contents> {
    let (mut contents, mut is_webm, mut at) = (Contents::default(), false, 0);
    while at < file.len() {
        let start = at;
        let (id, id_width) = number(file.get(at..)?)?;
        let (marked_length, width) = number(file.get(at + id_width..)?)?;
        at += id_width + width;
        if matches!(id, HEADER | SEGMENT | INFO | TRACKS | TRACK | CLUSTER) {
            contents.tracks += usize::from(id == TRACK);
            continue;
        }
        let end = at.checked_add(usize::try_from(marked_length ^ (1_u64 << (7 * width))).ok()?)?;
        let body = file.get_mut(at..end)?;
        match id {
            DOC_TYPE => is_webm = body.starts_with(b"webm"),
            TRACK_TYPE => match body.last()? {
                1 => contents.pictures += 1,
                2 => contents.sounds += 1,
                _ => {}
            },
            SIMPLE_BLOCK | BLOCK_GROUP => contents.has_frames = true,
            TITLE => body.fill(0),
            TAGS | ATTACHMENTS | CHAPTERS => void(file.get_mut(start..end)?)?,
            _ => {}
        }
        at = end;
    }
    is_webm.then_some(contents)
}

/// Its leading zeros give its width in bytes. The bit that ends them is left in.
fn number(bytes: &[u8]) -> Option<(u64, usize)> {
    let width = bytes.first().filter(|first| **first != 0)?.leading_zeros() as usize + 1;
    Some((bytes.get(..width)?.iter().fold(0_u64, |value, byte| (value << 8) | u64::from(*byte)), width))
}

/// Makes padding of the same size, with a length of four bytes.
fn void(element: &mut [u8]) -> Option<()> {
    let (head, body) = element.split_at_mut_checked(5)?;
    head[0] = VOID;
    head[1..].copy_from_slice(&(0x1000_0000 | u32::try_from(body.len()).ok()?).to_be_bytes());
    body.fill(0);
    Some(())
}
