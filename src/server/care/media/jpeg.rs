//! Removes metadata from a JPEG without touching its pixels.

const START_OF_SCAN: u8 = 0xDA;
const END_OF_IMAGE: u8 = 0xD9;
/// Adobe's segment says how to read the colours, and nothing else.
const ADOBE: u8 = 0xEE;
const ADOBE_LENGTH: usize = 14;

/// Drops application segments (EXIF, XMP, embedded thumbnails), comments, and anything after the
/// image. `None` when the file is cut short.
pub fn without_metadata(file: &[u8]) -> Option<Vec<u8>> {
    let mut rest = file.strip_prefix(&[0xFF, 0xD8])?;
    let mut kept = vec![0xFF, 0xD8];
    loop {
        match *rest {
            [0xFF, 0xFF, ..] => rest = &rest[1..],
            [0xFF, END_OF_IMAGE, ..] => return Some([&kept[..], &rest[..2]].concat()),
            [0xFF, marker, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([high, low]));
                let mut end = 2 + length;
                if marker == START_OF_SCAN {
                    // Within a scan, 0xFF is followed only by a stuffed zero or a restart marker.
                    let is_marker = |pair: &[u8]| pair[0] == 0xFF && !matches!(pair[1], 0 | 0xD0..=0xD7);
                    end += rest.get(end..)?.windows(2).position(is_marker)?;
                }
                let (segment, after) = rest.split_at_checked(end)?;
                if !matches!(marker, 0xE0..=0xEF | 0xFE) || (marker, length) == (ADOBE, ADOBE_LENGTH) {
                    kept.extend_from_slice(segment);
                }
                rest = after;
            }
            _ => return None,
        }
    }
}
