//! Bytes to text, for every kind of input.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Fault;
use crate::error::quoted;

/// The text of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without byte-order marks, and with `\n` for every line end.
    pub text: String,
    /// The bytes were no Unicode and no encoding was named, so they were taken as Windows-1252.
    pub guessed: bool,
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and anything else as Windows-1252.
/// `encoding`, a label such as `shift_jis`, overrides all but a byte-order mark.
pub fn decode(mut bytes: Vec<u8>, encoding: Option<&str>) -> Result<Decoded, Fault> {
    refuse_containers(&bytes)?;
    let named = encoding.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| Fault::new(format!("unknown encoding {}", quoted(label))))
    });
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let known = marked
        .or(named.transpose()?)
        .or_else(|| unmarked_utf16(&bytes));
    let mut guessed = false;
    let text = if let Some(text) = utf32(&bytes) {
        text
    } else if let Some(encoding) = known {
        // Tools that append to a UTF-16 file can leave a lone line feed.
        if [UTF_16LE, UTF_16BE].contains(&encoding) && bytes.len() % 2 == 1 {
            bytes.pop_if(|last| *last == b'\n');
        }
        strictly(&bytes, encoding)?
    } else {
        String::from_utf8(bytes).unwrap_or_else(|error| {
            guessed = true;
            by_line(error.as_bytes())
        })
    };
    let text = tidy(text);
    match text.find('\0') {
        Some(at) => Err(Fault::at(
            line_at(&text, at),
            "not a text file: it holds a zero byte",
        )),
        None => Ok(Decoded { text, guessed }),
    }
}

fn refuse_containers(bytes: &[u8]) -> Result<(), Fault> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(Fault::new(
            "not a text file: it is a workbook or an archive",
        )
        .help("save the sheet as .xlsx or CSV")),
        [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
            Err(Fault::new("a Parquet file, which is not supported").help("convert it to CSV"))
        }
        [0x1f, 0x8b, ..] => Err(Fault::new("not a text file: it is compressed")
            .help("unpack it, or pipe it through `zcat` and give `-` as the file")),
        _ => Ok(()),
    }
}

fn line_at(text: &str, offset: usize) -> u32 {
    text[..offset].matches('\n').count() as u32 + 1
}

fn strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Fault> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    match text.find(char::REPLACEMENT_CHARACTER).filter(|_| malformed) {
        Some(at) => Err(Fault::at(
            line_at(&text, at),
            format!("not valid {}", encoding.name()),
        )),
        None => Ok(text.into_owned()),
    }
}

/// Decides for each line, so that one line pasted from a legacy file does not garble the rest.
fn by_line(bytes: &[u8]) -> String {
    let decode = |line| {
        UTF_8
            .decode_without_bom_handling_and_without_replacement(line)
            .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(line).0)
    };
    bytes
        .split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
        .map(decode)
        .collect()
}

/// Digits, separators and line ends are ASCII, so in UTF-16 one byte of many pairs is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let sides = [
        (UTF_16LE, zeros(1), zeros(0)),
        (UTF_16BE, zeros(0), zeros(1)),
    ];
    sides
        .into_iter()
        .find(|&(_, high, low)| high * 4 > pairs.len() && low * 8 < high)
        .map(|side| side.0)
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => u32::from_be_bytes,
        _ => return None,
    };
    let (units, rest) = bytes.as_chunks::<4>();
    rest.is_empty().then(|| {
        units
            .iter()
            .map(|bytes| char::from_u32(unit(*bytes)))
            .collect()
    })?
}

fn tidy(mut text: String) -> String {
    // Joined files have byte-order marks in the middle. DOS ends a file with Ctrl-Z.
    if !text.is_ascii() {
        text.retain(|c| c != '\u{feff}');
    }
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if !text.contains('\r') {
        return text;
    }
    // With line feeds about, `\r\r\n` is one line end that was converted twice.
    let mut tidied = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        match line.strip_suffix('\n') {
            Some(line) => tidied.extend([line.trim_end_matches('\r'), "\n"]),
            None => tidied.push_str(line),
        }
    }
    if tidied.contains('\r') {
        tidied.replace('\r', "\n")
    } else {
        tidied
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "größe,€\n1,2\n";

    fn text(bytes: impl IntoIterator<Item = u8>) -> String {
        decode(bytes.into_iter().collect(), None).unwrap().text
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        for source in [TEXT.to_string(), format!("\u{feff}{TEXT}")] {
            assert_eq!(text(source.bytes()), TEXT);
            assert_eq!(text(source.encode_utf16().flat_map(u16::to_le_bytes)), TEXT);
            assert_eq!(text(source.encode_utf16().flat_map(u16::to_be_bytes)), TEXT);
            assert_eq!(
                text(source.chars().flat_map(|c| u32::from(c).to_le_bytes())),
                TEXT
            );
        }
    }

    #[test]
    fn legacy_bytes_are_windows_1252_unless_named() {
        let guess = decode(b"gr\xf6\xdfe,\x80\n1,2\n".to_vec(), None).unwrap();
        assert_eq!(
            guess,
            Decoded {
                text: TEXT.into(),
                guessed: true
            }
        );
        assert_eq!(
            decode(b"\xe4\xe0".to_vec(), Some("windows-1251"))
                .unwrap()
                .text,
            "да"
        );
        assert!(decode(Vec::new(), Some("klingon")).is_err());
    }

    #[test]
    fn line_ends_become_line_feeds() {
        assert_eq!(text(*b"a\r\nb\rc\r\r\nd\n\x1a"), "a\nb\nc\nd\n");
    }

    #[test]
    fn binary_files_are_refused() {
        assert_eq!(
            decode(b"a,b\n1,2\n3,\x004\n".to_vec(), None)
                .unwrap_err()
                .line,
            Some(3)
        );
        assert!(
            decode(b"PK\x03\x04".to_vec(), None)
                .unwrap_err()
                .cause
                .contains("workbook")
        );
    }
}
