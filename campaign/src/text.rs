//! Turns a file, as someone saved it, into text.

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The text, with `\n` as its line end and with its accents composed (NFC), so that names that look alike are alike.
pub fn decode(bytes: Vec<u8>) -> String {
    let mut text = characters(bytes);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // A large file is mostly ASCII and these signs, which need no look-up since NFC keeps them.
    let others = text.chars().filter(|it| !it.is_ascii() && !matches!(it, 'λ' | '→' | '∀'));
    if is_nfc_quick(others) != IsNormalized::Yes {
        text = text.nfc().collect();
    }
    text
}

/// UTF-16 or UTF-32 where a byte-order mark or zero bytes show it, and otherwise UTF-8.
/// A byte of a legacy code page becomes U+FFFD, which does no harm in a comment and is a syntax error anywhere else.
fn characters(bytes: Vec<u8>) -> String {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit)).collect::<Vec<_>>(),
        )
    };
    let zeros = |parity: usize| {
        bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4
            > bytes.len().min(400)
    };
    let wider = |bytes: &[u8], unit: fn([u8; 4]) -> u32| {
        let character = |four: &[u8]| char::from_u32(unit(four.try_into().ok()?));
        bytes.chunks(4).map(|four| character(four).unwrap_or('\u{fffd}')).collect()
    };
    match &bytes[..] {
        [0xff, 0xfe, 0, 0, rest @ ..] => wider(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => wider(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        all if zeros(1) && !zeros(0) => wide(all, u16::from_le_bytes),
        all if zeros(0) && !zeros(1) => wide(all, u16::from_be_bytes),
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    }
}
