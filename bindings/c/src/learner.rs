//! Settings, cancellation and the run.

use std::ffi::c_char;
use std::time::Duration;

use graybox::{Cancel, Learner};

use crate::boundary::{GrayboxStatus, free, guarded, required, store};
use crate::{GrayboxExamples, GrayboxModel};

/// The settings of runs. Several threads may run with one, and cancel it, while none changes it. Solving and
/// filling take its seed, jobs, timeout and cancellation.
#[derive(Clone)]
pub struct GrayboxLearner {
    learner: Learner,
    pub(crate) seed: u64,
    pub(crate) jobs: usize,
    pub(crate) timeout: Duration,
    pub(crate) cancel: Cancel,
}

impl Default for GrayboxLearner {
    /// A host in C may not expect threads, so it gets none unless it asks.
    fn default() -> Self {
        Self {
            learner: Learner::new(),
            seed: 0,
            jobs: 1,
            timeout: Duration::MAX,
            cancel: Cancel::new(),
        }
    }
}

impl GrayboxLearner {
    /// A copy of the settings, or for null the defaults.
    pub(crate) unsafe fn at(settings: *const Self) -> Self {
        // SAFETY: the caller passes null or a learner of ours.
        unsafe { settings.as_ref() }.cloned().unwrap_or_default()
    }

    pub(crate) fn learner(self) -> Learner {
        self.learner
            .seed(self.seed)
            .jobs(self.jobs)
            .timeout(self.timeout)
            .cancel_with(&self.cancel)
    }
}

/// The default settings, which need no tuning.
#[unsafe(no_mangle)]
pub extern "C" fn graybox_learner_new() -> *mut GrayboxLearner {
    Box::into_raw(Box::default())
}

/// Frees settings. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_learner_free(learner: *mut GrayboxLearner) {
    // SAFETY: the caller passes null or, once, a learner of ours.
    unsafe { free(learner) }
}

unsafe fn change(learner: *mut GrayboxLearner, setting: impl FnOnce(&mut GrayboxLearner)) {
    // SAFETY: the caller passes null or a learner that nothing else is using.
    if let Some(settings) = unsafe { learner.as_mut() } {
        setting(settings);
    }
}

unsafe fn change_learning(learner: *mut GrayboxLearner, setting: impl FnOnce(Learner) -> Learner) {
    // SAFETY: the caller's promise is passed on.
    unsafe {
        change(learner, |settings| {
            settings.learner = setting(std::mem::take(&mut settings.learner))
        })
    }
}

/// Selects the random streams. The default is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_seed(learner: *mut GrayboxLearner, seed: u64) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change(learner, |settings| settings.seed = seed) }
}

/// The most threads to use. The default, 1, starts none; 0 is one a core. The result does not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_jobs(learner: *mut GrayboxLearner, jobs: usize) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change(learner, |settings| settings.jobs = jobs) }
}

/// Ends each run after this long, with the best formulas so far. By default there is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_timeout(learner: *mut GrayboxLearner, milliseconds: u64) {
    // SAFETY: the caller's promise is passed on.
    unsafe {
        change(learner, |settings| {
            settings.timeout = Duration::from_millis(milliseconds)
        })
    }
}

/// The share of the hard examples that formulas may get wrong: from 0, the default, to below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_tolerance(learner: *mut GrayboxLearner, share: f64) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change_learning(learner, |learner| learner.tolerance(share)) }
}

/// Lets the learner trade size against mistakes by itself. Where a small exact rule exists, it is still found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_auto_tolerance(learner: *mut GrayboxLearner) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change_learning(learner, Learner::auto_tolerance) }
}

/// The most tests in a formula or a rule. Unless a tolerance is set, it implies the automatic one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_set_max_tests(learner: *mut GrayboxLearner, tests: usize) {
    // SAFETY: the caller's promise is passed on.
    unsafe { change_learning(learner, |learner| learner.max_tests(tests)) }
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
            let learner = GrayboxLearner::at(learner).learner();
            store(model, || {
                Ok(Box::into_raw(Box::new(GrayboxModel(
                    learner.learn(&required(examples.as_ref())?.0)?,
                ))))
            })
        })
    }
}
