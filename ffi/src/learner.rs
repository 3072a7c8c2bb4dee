//! Settings, cancellation and the run.

use std::ffi::c_char;
use std::time::Duration;

use graybox::{Cancel, Learner};

use crate::boundary::{GrayboxStatus, free, guarded, required, store};
use crate::{GrayboxExamples, GrayboxModel};

/// The settings of runs. Several threads may learn with one, and cancel it, while none changes it.
pub struct GrayboxLearner {
    learner: Learner,
    cancel: Cancel,
}

/// A host in C may not expect threads, so it gets none unless it asks.
fn defaults() -> Learner {
    Learner::new().jobs(1)
}

/// The default settings, which need no tuning.
#[unsafe(no_mangle)]
pub extern "C" fn graybox_learner_new() -> *mut GrayboxLearner {
    let cancel = Cancel::new();
    Box::into_raw(Box::new(GrayboxLearner { learner: defaults().cancel_with(&cancel), cancel }))
}

/// Frees settings. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_learner_free(learner: *mut GrayboxLearner) {
    // SAFETY: the caller passes null or, once, a learner of ours.
    unsafe { free(learner) }
}

unsafe fn change(learner: *mut GrayboxLearner, setting: impl FnOnce(Learner) -> Learner) {
    // SAFETY: the caller passes null or a learner that nothing else is using.
    if let Some(GrayboxLearner { learner, .. }) = unsafe { learner.as_mut() } {
        *learner = setting(std::mem::take(learner));
    }
}

/// Selects the random streams. The default is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_seed(learner: *mut GrayboxLearner, seed: u64) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change(learner, |learner| learner.seed(seed)) }
}

/// The most threads to use. The default, 1, starts none; 0 is one a core. The result does not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_jobs(learner: *mut GrayboxLearner, jobs: usize) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change(learner, |learner| learner.jobs(jobs)) }
}

/// Ends each run after this long, with the best formulas so far. By default there is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_timeout(learner: *mut GrayboxLearner, milliseconds: u64) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change(learner, |learner| learner.timeout(Duration::from_millis(milliseconds))) }
}

/// The share of the hard examples that formulas may get wrong: from 0, the default, to below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_tolerance(learner: *mut GrayboxLearner, share: f64) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change(learner, |learner| learner.tolerance(share)) }
}

/// Makes the learner's runs, present and future, return soon. Any thread may call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_cancel(learner: *const GrayboxLearner) {
    // SAFETY: the caller passes null or a learner of ours.
    if let Some(learner) = unsafe { learner.as_ref() } {
        learner.cancel.cancel();
    }
}

/// Learns the smallest formulas found that satisfy the examples. A null `learner` means the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_learn(
    learner: *const GrayboxLearner,
    examples: *const GrayboxExamples,
    model: *mut *mut GrayboxModel,
    message: *mut *mut c_char,
) -> GrayboxStatus {
    // SAFETY: each pointer is null or valid, as the caller promises.
    unsafe {
        guarded(message, || {
            let learner = learner.as_ref().map_or_else(defaults, |settings| settings.learner.clone());
            store(model, || {
                Ok(Box::into_raw(Box::new(GrayboxModel(learner.learn(&required(examples.as_ref())?.0)?))))
            })
        })
    }
}
