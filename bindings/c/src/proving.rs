//! Deciding Horn clauses, and filling the holes of sketches.

use std::ffi::c_char;

use graybox::{Solver, Verdict};

use crate::GrayboxLearner;
use crate::boundary::{GrayboxStatus, guarded, into_c_string, offer, store, text};

/// Whether Horn clauses have a model.
pub type GrayboxVerdict = i32;
/// Neither was shown, as after a timeout or a cancellation.
pub const GRAYBOX_VERDICT_UNKNOWN: GrayboxVerdict = 0;
/// They have one.
pub const GRAYBOX_VERDICT_SAFE: GrayboxVerdict = 1;
/// They derive false.
pub const GRAYBOX_VERDICT_UNSAFE: GrayboxVerdict = 2;

/// Answers the first question in `problem`: SMT-LIB HORN, Z3's rules and queries, or SyGuS. `certificate` gets a
/// new string: the model, the derivation, or why the verdict is unknown. `json` gets the report of `graybox solve
/// --format json`. Either may be null, and so may `settings`. No process is started.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_solve(
    settings: *const GrayboxLearner,
    problem: *const c_char,
    verdict: *mut GrayboxVerdict,
    certificate: *mut *mut c_char,
    json: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let GrayboxLearner {
                seed,
                jobs,
                timeout,
                cancel,
                ..
            } = GrayboxLearner::at(settings);
            let solver = Solver::new()
                .seed(seed)
                .jobs(jobs)
                .timeout(timeout)
                .cancel_with(&cancel);
            store(verdict, || {
                let solution = solver.solve(text(problem)?)?;
                let reason = || solution.reason().unwrap_or_default().to_owned();
                offer(certificate, || {
                    into_c_string(
                        solution
                            .model()
                            .or(solution.derivation())
                            .unwrap_or_else(reason),
                    )
                });
                offer(json, || into_c_string(solution.to_json()));
                Ok(match solution.verdict() {
                    Verdict::Safe => GRAYBOX_VERDICT_SAFE,
                    Verdict::Unsafe => GRAYBOX_VERDICT_UNSAFE,
                    _ => GRAYBOX_VERDICT_UNKNOWN,
                })
            })
        })
    }
}

/// What is known of a sketch.
pub type GrayboxFilling = i32;
/// Nothing was shown.
pub const GRAYBOX_FILLING_UNKNOWN: GrayboxFilling = 0;
/// No run of the completed program fails. Termination is only tested.
pub const GRAYBOX_FILLING_PROVED: GrayboxFilling = 1;
/// The completed program passed its tests.
pub const GRAYBOX_FILLING_TESTED: GrayboxFilling = 2;
/// No choice of answers passes.
pub const GRAYBOX_FILLING_IMPOSSIBLE: GrayboxFilling = 3;

/// Fills the holes of an OCaml sketch. `program` gets a new string: the completed program, or why there is none.
/// The other arguments are as for `graybox_solve`.
#[cfg(feature = "fill")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_fill(
    settings: *const GrayboxLearner,
    sketch: *const c_char,
    status: *mut GrayboxFilling,
    program: *mut *mut c_char,
    json: *mut *mut c_char,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    use graybox::{Filler, Status};

    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let GrayboxLearner {
                seed,
                jobs,
                timeout,
                cancel,
                ..
            } = GrayboxLearner::at(settings);
            let filler = Filler::new()
                .seed(seed)
                .jobs(jobs)
                .timeout(timeout)
                .cancel_with(&cancel);
            store(status, || {
                let filling = filler.fill(text(sketch)?)?;
                let shown = || {
                    filling
                        .program()
                        .map(str::to_owned)
                        .or(filling.reason())
                        .unwrap_or_default()
                };
                offer(program, || into_c_string(shown()));
                offer(json, || into_c_string(filling.to_json()));
                Ok(match filling.status() {
                    Status::Proved => GRAYBOX_FILLING_PROVED,
                    Status::Tested => GRAYBOX_FILLING_TESTED,
                    Status::Impossible => GRAYBOX_FILLING_IMPOSSIBLE,
                    _ => GRAYBOX_FILLING_UNKNOWN,
                })
            })
        })
    }
}
