//! The reader of Horn clauses neither panics nor hangs, also when it goes on after an error, as on a pipe.
//!
//! `cargo fuzz run -s none smtlib tests/fuzz/corpus/smtlib samples/solve`

#![no_main]

use graybox_core::Budget;
use graybox_formats::sexpr::Reader;
use graybox_horn::Script;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut script = Script::default();
    let budget = Budget::default();
    for command in Reader::new(bytes).map_while(Result::ok) {
        let _ = script
            .run(&command, &budget)
            .map_err(|error| error.to_string());
    }
    script.question();
});
