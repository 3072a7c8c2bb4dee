//! Pieces of SMT-LIB replies.

/// The release of Z3 whose replies the link follows. Front ends refuse versions that look old.
pub(super) const Z3_VERSION: &str = "4.12.2";

/// `text` as an SMT-LIB string on one line.
pub(super) fn string(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('"', "\"\"").replace(char::is_control, " ")
    )
}

/// The reply to a command that failed.
pub(super) fn error_reply(message: &str) -> String {
    format!("(error {})\n", string(message))
}
