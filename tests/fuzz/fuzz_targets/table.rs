//! The readers of tables neither panic nor hang, whether the table is learned from or a rule is applied to it.
//!
//! `cargo fuzz run -s none table tests/fuzz/corpus/table samples/learn -- -max_len=4096`

#![no_main]

use graybox_core::expr::Expr;
use graybox_core::{Budget, Rule};
use graybox_formats::{Prediction, Purpose, Sheet, TableOptions, read_frame, Saved};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(sheet) = Sheet::open(bytes.to_vec(), None, None) else {
        return;
    };
    let cells = (sheet.text.as_str(), &sheet.shape);
    let options = TableOptions::default();
    let budget = Budget::default();
    let Ok(frame) = read_frame(cells, &options, Purpose::Learn, &budget) else {
        return;
    };
    drop(frame.conclude(None));

    // A rule that uses every column, so that each is saved and read again by its record.
    let inputs = frame.schema.inputs.iter().enumerate();
    let used = inputs.filter(|(_, input)| !input.ignored);
    let tests = used.map(|(input, _)| Expr::IsBlank(Expr::Input(input).into()));
    let rule = Rule {
        program: Expr::any(tests).into(),
        schema: frame.schema,
    };
    let loaded = Saved::read(&Saved::from(rule.clone()).write(), &budget);
    let loaded = loaded.expect("a saved rule loads").rule;
    assert_eq!(loaded.schema, rule.schema);
    drop(read_frame(cells, &options, Purpose::Check(&loaded), &budget));
    let prediction = Prediction {
        rule: &loaded,
        options: &options,
        in_own_words: true,
        budget: &budget,
    };
    drop(prediction.csv(cells));
});
