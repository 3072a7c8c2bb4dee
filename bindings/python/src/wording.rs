//! The library's remedies, as what a Python program can do.

use graybox::{Message, Remedy};

/// `None` where Python has no such control.
fn remedy(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::ByHand(text) => text.clone(),
        Remedy::ChooseOutcome(Some(column)) => format!("pass column {column:?} as y"),
        Remedy::ChooseOutcome(None) => "pass another column as y".into(),
        Remedy::ChooseOutcomeKind => {
            "use RuleClassifier for classes, and RuleRegressor for a quantity".into()
        }
        Remedy::ChooseDateOrder => "convert the column to dates first".into(),
        Remedy::ChooseDecimalMark => "convert the column to numbers first".into(),
        Remedy::ReadAsText(column) => format!("convert column {column:?} to categories"),
        Remedy::Ignore(column) => format!("drop column {column:?}"),
        Remedy::Keep(column) => format!("keep=[{column:?}] brings it in"),
        Remedy::AllowMistakes => "pass tolerance=\"auto\"".into(),
        Remedy::Tried { changes, gives } => {
            let changes: Option<Vec<String>> = changes.iter().map(self::remedy).collect();
            format!("{}, which gives {gives}", changes?.join(" and "))
        }
        _ => return None,
    })
}

/// The remedies as alternatives, if Python has any of them.
pub(crate) fn remedies(remedies: &[Remedy]) -> Option<String> {
    let worded = Vec::from_iter(remedies.iter().filter_map(remedy));
    (!worded.is_empty()).then(|| worded.join(", or "))
}

/// A message's cause, and then its remedies.
pub(crate) fn message(message: &Message) -> String {
    match (message.cause(), remedies(message.remedies())) {
        (cause, None) => cause.into(),
        ("", Some(remedies)) => remedies,
        (cause, Some(remedies)) => format!("{cause}; {remedies}"),
    }
}
