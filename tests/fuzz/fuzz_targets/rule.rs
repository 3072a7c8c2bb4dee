//! The parser of rules neither panics nor hangs, and it reads back what is printed for a rule that it has read.
//!
//! `cargo fuzz run -s none rule tests/fuzz/corpus/rule samples/rules`

#![no_main]

use graybox_formats::print::{smt2, text};
use graybox_formats::{read_rule, read_typed_rule};

libfuzzer_sys::fuzz_target!(|source: &str| {
    let Ok(rule) = read_typed_rule(source, &[]) else {
        return;
    };
    smt2::rule(&rule);
    for printed in [text::exact(&rule), text::rule(&rule)] {
        // The printer's parentheses can take a rule over the limit of depth.
        if let Err(fault) = read_rule(&printed, &rule.schema.inputs) {
            assert!(fault.cause.contains("nested"), "{fault}\n{printed}");
        }
    }
});
