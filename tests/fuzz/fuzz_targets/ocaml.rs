//! The reader of sketches neither panics nor hangs, and nor does the interpreter on what it accepts.
//!
//! `cargo fuzz run -s none ocaml tests/fuzz/corpus/ocaml samples/fill`

#![no_main]

use graybox_oracle::Sketch;

/// Enough to reach every construct of a small program.
const STEPS: u64 = 2_000;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Sketch::parse(text) {
        // Zero is a value of every type, and an answer of every hole.
        Ok(sketch) => drop(sketch.run(&vec![0; sketch.inputs().len()], STEPS, |_, _| 0)),
        Err(error) => assert!(
            text.get(error.span.clone()).is_some(),
            "{error:?} points outside the text"
        ),
    }
});
