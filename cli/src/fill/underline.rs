//! Pointing at a place in a sketch.

use graybox_api::commands::fill::SourceError;

use crate::failure::Failure;
use crate::input::Input;

/// The most characters that are shown on either side of the start of the place.
const MARGIN: usize = 80;

/// `FILE:LINE:COLUMN: cause`, then the first line of the place with carets under it.
pub(super) fn underlined(input: &Input, SourceError { span, message }: &SourceError) -> Failure {
    let (before, after) = input.content.split_at(span.start);
    let number = before.matches('\n').count() + 1;
    let left: Vec<char> = before
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .chars()
        .collect();
    let right: String = after
        .chars()
        .take_while(|&c| c != '\n')
        .take(MARGIN)
        .collect();
    let width = right
        .char_indices()
        .take_while(|(at, _)| *at < span.len())
        .count()
        .max(1);
    let shown: String = left[left.len().saturating_sub(MARGIN)..].iter().collect();
    let indent: String = shown
        .chars()
        .map(|c| if c == '\t' { c } else { ' ' })
        .collect();
    Failure::new(format_args!(
        "{}:{number}:{}: {message}\n{number:>7} | {shown}{right}\n{:>7} | {indent}{}",
        input.name,
        left.len() + 1,
        "",
        "^".repeat(width)
    ))
}
