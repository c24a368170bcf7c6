//! Bytes as people save them, into text whose lines end in `\n`.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The result of [`decode`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, without a byte-order mark and with `\n` for every line end.
    pub text: String,
    /// The name of the encoding if it was a guess, which deserves a note.
    pub guessed: Option<&'static str>,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and else Windows-1252.
pub fn decode(mut bytes: Vec<u8>) -> Decoded {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let convert = |from: &'static Encoding, bytes: &[u8]| {
        from.decode_without_bom_handling(bytes).0.into_owned()
    };
    let (mut text, guessed) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) if mark > 0 => (convert(UTF_8, error.as_bytes()), None),
            Err(error) => (convert(WINDOWS_1252, error.as_bytes()), Some("Windows-1252")),
        }
    } else {
        (convert(encoding, &bytes), None)
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Decoded { text, guessed }
}

/// A program has many ASCII characters and no NUL, so zero bytes on one side betray UTF-16.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if !bytes.len().is_multiple_of(2) || even.max(odd) * 8 <= sample.len() {
        UTF_8
    } else if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    }
}
