//! A loop invariant from the three kinds of example that a verifier produces, with progress and a time limit.

use std::time::Duration;

use graybox::{Examples, Learner, Sort};

fn main() -> Result<(), graybox::Error> {
    // i = 0; sum = 0; while i < n { i += 1; sum += 3 }; assert sum == 3 * n
    let mut examples = Examples::new();
    let invariant = examples.declare("invariant", [("i", Sort::Int), ("sum", Sort::Int)])?;
    examples.add(invariant.at([0, 0]), true)?;
    for (i, error) in (0..12).flat_map(|i| (-3..=3).map(move |error| (i, error))) {
        let sum = 3 * i + error;
        examples.add_implication([invariant.at([i, sum])], [invariant.at([i + 1, sum + 3])])?;
        if i % 4 == 3 && error != 0 {
            examples.add(invariant.at([i, sum]), false)?;
        }
    }
    let learner = Learner::new().timeout(Duration::from_secs(5));
    print!(
        "{}",
        learner.learn_with_progress(&examples, |progress| eprintln!("{progress:?}"))?
    );
    Ok(())
}
