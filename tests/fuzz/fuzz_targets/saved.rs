//! The reader of saved rules neither panics nor hangs, and what it accepts can be saved, loaded and applied.
//!
//! `cargo fuzz run -s none saved tests/fuzz/corpus/saved tests/reading/released`

#![no_main]

use graybox_core::Budget;
use graybox_formats::{Prediction, Shape, TableOptions, Saved};

const CELLS: [&str; 5] = ["-1.5", "31/01/2024 23:00+01:00", "true", "9:30", ""];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let budget = Budget::default();
    let Ok(saved) = Saved::read(text, &budget) else {
        return;
    };
    let loaded = Saved::read(&saved.write(), &budget);
    let loaded = loaded.expect("a saved rule loads").rule;
    assert_eq!(loaded.schema, saved.rule.schema);
    let options = TableOptions {
        header: Some(false),
        ..TableOptions::default()
    };
    let prediction = Prediction {
        rule: &saved.rule,
        options: &options,
        in_own_words: true,
        budget: &budget,
    };
    for cell in CELLS {
        let row = vec![cell; saved.rule.schema.inputs.len()].join(",");
        drop(prediction.csv((&row, &Shape::Delimited)));
    }
});
