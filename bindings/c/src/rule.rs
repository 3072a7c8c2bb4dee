//! Rules for tables: learning, storing and applying them.

use std::ffi::c_char;

use graybox::{Column, Error, Outcome, OutcomeKind, Rule, Table, TableOptions};

use crate::boundary::{
    GrayboxStatus, array, free, guarded, into_c_string, offer, required, store, text,
};
use crate::model::{format_of, into_lines};
use crate::{GrayboxFormat, GrayboxLearner, GrayboxTable};

/// A formula, a decision list or a piecewise function. It never changes, so threads may share it.
pub struct GrayboxRule(Rule);

/// What a rule gives. Later releases may add kinds.
pub type GrayboxOutcome = i32;
/// Yes or no.
pub const GRAYBOX_OUTCOME_TRUTH: GrayboxOutcome = 0;
/// One of several classes.
pub const GRAYBOX_OUTCOME_CLASSES: GrayboxOutcome = 1;
/// A quantity.
pub const GRAYBOX_OUTCOME_NUMBER: GrayboxOutcome = 2;
/// A date, a time of day or both.
pub const GRAYBOX_OUTCOME_DATE: GrayboxOutcome = 3;

fn boxed(rule: Rule) -> *mut GrayboxRule {
    Box::into_raw(Box::new(GrayboxRule(rule)))
}

/// Learns the smallest rule found that gives the table's outcomes. A null `learner` means the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_learn_table(
    learner: *const GrayboxLearner,
    table: *const GrayboxTable,
    rule: *mut *mut GrayboxRule,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let learner = GrayboxLearner::at(learner).learner();
            store(rule, || {
                Ok(boxed(
                    learner.learn_table(&required(table.as_ref())?.0)?.rule,
                ))
            })
        })
    }
}

/// Reads what `graybox_rule_save` or `graybox learn --format smt2` wrote, or a rule in the text form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_load(
    saved: *const c_char,
    rule: *mut *mut GrayboxRule,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(rule, || Rule::load(text(saved)?).map(boxed))
        })
    }
}

/// Writes a rule into a new string, for `graybox_rule_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_save(
    rule: *const GrayboxRule,
    saved: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(saved, || {
                Ok(into_c_string(required(rule.as_ref())?.0.save()))
            })
        })
    }
}

/// Prints a rule's definition into a new string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_print(
    rule: *const GrayboxRule,
    format: GrayboxFormat,
    printed: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(printed, || {
                required(rule.as_ref())?
                    .0
                    .print(format_of(format)?)
                    .map(into_c_string)
            })
        })
    }
}

/// Where a rule's code may differ from it, or needs its input in another form: a new string with a line for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_export_warnings(
    rule: *const GrayboxRule,
    format: GrayboxFormat,
    warnings: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            store(warnings, || {
                let rule = &required(rule.as_ref())?.0;
                rule.export_warnings(format_of(format)?).map(into_lines)
            })
        })
    }
}

/// What a rule gives, or -1 for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_outcome(rule: *const GrayboxRule) -> GrayboxOutcome {
    // SAFETY: the caller passes null or a rule of ours.
    match unsafe { rule.as_ref() }.map(|rule| rule.0.kind()) {
        Some(OutcomeKind::Truth) => GRAYBOX_OUTCOME_TRUTH,
        Some(OutcomeKind::Classes) => GRAYBOX_OUTCOME_CLASSES,
        Some(OutcomeKind::Number) => GRAYBOX_OUTCOME_NUMBER,
        Some(OutcomeKind::Date) => GRAYBOX_OUTCOME_DATE,
        _ => -1,
    }
}

/// Applies a rule to one row, exactly. `cells` has one for each input column, in the order of the table that it was
/// learned from; a blank is "", and a decimal mark is a point. The outcome is a new string: "true" or "false", a
/// class, a number, a date such as "2024-01-31", or "" where the rule has no value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_evaluate(
    rule: *const GrayboxRule,
    cells: *const *const c_char,
    count: usize,
    outcome: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let cells = array(cells, count)?
                .iter()
                .map(|&cell| text(cell))
                .collect::<Result<Vec<_>, _>>()?;
            store(outcome, || {
                evaluate(&required(rule.as_ref())?.0, &cells).map(into_c_string)
            })
        })
    }
}

fn evaluate(rule: &Rule, cells: &[&str]) -> Result<String, Error> {
    let inputs = rule.inputs();
    if cells.len() != inputs.len() {
        return Err(Error::Invalid(format!(
            "the rule takes {} cell(s), not {}",
            inputs.len(),
            cells.len()
        )));
    }
    let columns = inputs
        .into_iter()
        .zip(cells)
        .map(|(name, cell)| Column::cells(name, [cell]));
    let row = Table::from_columns(columns, TableOptions::new().decimal_comma(false))?;
    Ok(match rule.predict(&row)?.pop() {
        Some(Outcome::Truth(truth)) => truth.to_string(),
        Some(Outcome::Class(text) | Outcome::Date(text)) => text,
        Some(Outcome::Number(number)) => number.to_string(),
        _ => String::new(),
    })
}

/// Writes the table as CSV with the rule's outcomes in one more column, as `graybox predict` does, into a new string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_predict(
    rule: *const GrayboxRule,
    table: *const GrayboxTable,
    csv: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let rule = &required(rule.as_ref())?.0;
            let table = &required(table.as_ref())?.0;
            store(csv, || Ok(into_c_string(rule.predict_csv(table)?.0)))
        })
    }
}

/// Compares a rule with the table's outcomes: how many `rows` have one, and how many of them it gets wrong. Either
/// place may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_check(
    rule: *const GrayboxRule,
    table: *const GrayboxTable,
    rows: *mut usize,
    mistakes: *mut usize,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let report = required(rule.as_ref())?
                .0
                .check(&required(table.as_ref())?.0)?;
            offer(rows, || report.rows);
            offer(mistakes, || report.mistakes.len());
            Ok(())
        })
    }
}

/// Frees a rule. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_rule_free(rule: *mut GrayboxRule) {
    // SAFETY: the caller passes null or, once, a rule of ours.
    unsafe { free(rule) }
}
