//! What `graybox fill` shows beyond a [`Filling`].

pub use graybox_oracle::{Error as Refusal, Range, SourceError, Stats};

use crate::{Error, Filler, Filling};

/// [`Filler::fill_with_progress`]. The outer error is in the settings; the inner one keeps the place at fault.
pub fn fill(
    filler: &Filler,
    sketch: &str,
    progress: impl FnMut(&str) + Send,
) -> Result<Result<Filling, Refusal>, Error> {
    filler.run(sketch, progress)
}

/// The result of a run that ended before it had its sketch.
pub fn stopped() -> Filling {
    Filling::stopped()
}

/// The work that went into it.
pub fn stats(filling: &Filling) -> &Stats {
    &filling.outcome.stats
}

/// [`Filling::warnings`], calling the sketch by its `name`.
pub fn warnings(filling: &Filling, name: &str) -> Vec<String> {
    let warnings = filling.outcome.warnings.iter();
    warnings
        .map(|warning| format!("{name} {warning}"))
        .collect()
}
