//! Reading a file as UTF-8, or as UTF-16 if it has a byte-order mark.

/// Why some bytes are not text, and the text before the fault.
#[derive(Debug, PartialEq, Eq)]
pub struct Undecodable {
    /// What could be read.
    pub before: String,
    /// The cause and the cure.
    pub reason: String,
}

/// The text of a file.
pub fn decode(bytes: Vec<u8>) -> Result<String, Undecodable> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(unsupported("", "this file is UTF-32"))
        }
        [0xff, 0xfe, ..] => utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(&bytes[2..], u16::from_be_bytes),
        [0, 0, 0, 1..=255, ..] | [1..=255, 0, 0, 0, ..] => {
            Err(unsupported("", "this file looks like UTF-32"))
        }
        [0, 1..=255] | [1..=255, 0] | [0, 1..=255, 0, _, ..] | [1..=255, 0, _, 0, ..] => {
            Err(unsupported("", "this file looks like UTF-16 without a byte-order mark"))
        }
        _ => String::from_utf8(bytes).map_err(|error| {
            let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let cause = format!(
                "byte 0x{:02X} is not valid UTF-8, so this file has another encoding, such as \
                 Windows-1252",
                rest[0]
            );
            unsupported(&String::from_utf8_lossy(valid), &cause)
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(
            decoded
                .map_err(|_| unsupported(&text, "this UTF-16 file has half of a surrogate pair"))?,
        );
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(unsupported(&text, "this UTF-16 file ends in the middle of a character"))
    }
}

fn unsupported(before: &str, cause: &str) -> Undecodable {
    let before = before.trim_start_matches('\u{feff}').to_string();
    Undecodable { before, reason: format!("{cause}; save it as UTF-8") }
}
