//! The page's controls: as options of the library, and as what a remedy would set them to.

use graybox::{DateOrder, Message, OutcomeKind, Remedy, TableOptions};
use serde_json::{Value, json};

/// The options that the `Settings` of `src/protocol.ts` stand for, but for the outcome.
pub(crate) fn options(settings: &Value) -> TableOptions {
    let names = |key: &str| {
        let list = settings[key].as_array().into_iter().flatten();
        list.filter_map(Value::as_str)
    };
    let mut options = TableOptions::new().own_words(true);
    options = names("ignore").fold(options, TableOptions::ignore);
    options = names("text").fold(options, TableOptions::text);
    options = names("keep").fold(options, TableOptions::keep);
    options = match settings["dates"].as_str() {
        Some("dmy") => options.dates(DateOrder::Dmy),
        Some("mdy") => options.dates(DateOrder::Mdy),
        Some("ymd") => options.dates(DateOrder::Ymd),
        _ => options,
    };
    options = match settings["outcome"].as_str() {
        Some("classes") => options.outcome(OutcomeKind::Classes),
        Some("number") => options.outcome(OutcomeKind::Number),
        _ => options,
    };
    if let Some(is_comma) = settings["decimalComma"].as_bool() {
        options = options.decimal_comma(is_comma);
    }
    if let Some(has_header) = settings["header"].as_bool() {
        options = options.header(has_header);
    }
    if let Some(&[separator]) = settings["separator"].as_str().map(str::as_bytes) {
        options = options.separator(separator);
    }
    if let Some(distance) = settings["within"]
        .as_str()
        .and_then(|text| text.parse().ok())
    {
        options = options.within(distance);
    }
    if let Some(sheet) = settings["sheet"].as_str() {
        options = options.sheet(sheet);
    }
    options
}

/// Those that the page has a control for.
pub(crate) fn remedies(remedies: &[Remedy]) -> Value {
    remedies.iter().filter_map(remedy).collect()
}

fn remedy(remedy: &Remedy) -> Option<Value> {
    Some(match remedy {
        Remedy::ByHand(text) => json!({"kind": "byHand", "text": text}),
        Remedy::ChooseOutcome(column) => json!({"kind": "outcome", "column": column}),
        Remedy::ChooseOutcomeKind => json!({"kind": "outcomeKind"}),
        Remedy::ChooseSeparator => json!({"kind": "separator"}),
        Remedy::ChooseHeader => json!({"kind": "header"}),
        Remedy::ChooseDecimalMark => json!({"kind": "decimalMark"}),
        Remedy::ChooseDateOrder => json!({"kind": "dateOrder"}),
        Remedy::ChooseSheet => json!({"kind": "sheet"}),
        Remedy::ReadAsText(column) => json!({"kind": "text", "column": column}),
        Remedy::Ignore(column) => json!({"kind": "ignore", "column": column}),
        Remedy::Keep(column) => json!({"kind": "keep", "column": column}),
        Remedy::AllowMistakes => json!({"kind": "mistakes"}),
        Remedy::AllowDistance(distance) => json!({"kind": "within", "distance": distance}),
        Remedy::Tried { changes, gives } => {
            json!({"kind": "tried", "changes": remedies(changes), "gives": gives})
        }
        _ => return None,
    })
}

pub(crate) fn messages(messages: &[Message]) -> Value {
    let message = |message: &Message| {
        json!({
            "cause": message.cause(),
            "remedies": remedies(message.remedies()),
            "isWarning": message.is_warning(),
        })
    };
    messages.iter().map(message).collect()
}
