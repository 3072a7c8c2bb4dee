//! What crosses the boundary: statuses, messages, pointers and strings. No panic does.

use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use graybox::Error;

/// The result of a call: `GRAYBOX_OK`, or why it failed. Later releases may add failures.
pub type GrayboxStatus = i32;
/// It worked.
pub const GRAYBOX_OK: GrayboxStatus = 0;
/// An argument is null, out of range or of the wrong sort.
pub const GRAYBOX_INVALID: GrayboxStatus = 1;
/// Text could not be read as examples, a table, a rule, Horn clauses or a sketch.
pub const GRAYBOX_UNREADABLE: GrayboxStatus = 2;
/// The examples contradict each other.
pub const GRAYBOX_CONFLICT: GrayboxStatus = 3;
/// The run ended without a formula.
pub const GRAYBOX_NO_ANSWER: GrayboxStatus = 4;
/// A fault in the library. The objects passed may only be freed.
pub const GRAYBOX_INTERNAL: GrayboxStatus = 5;

/// Runs `body`, and turns an error or a panic into a status and, if `message` is not null, a string.
pub(crate) unsafe fn guarded(
    message: *mut *mut c_char,
    body: impl FnOnce() -> Result<(), Error>,
) -> GrayboxStatus {
    let (status, text) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => (GRAYBOX_OK, None),
        Ok(Err(error)) => (status_of(&error), Some(error.to_string())),
        Err(_) => (GRAYBOX_INTERNAL, Some("an internal error".into())),
    };
    // SAFETY: the caller passes null or a place for a pointer.
    unsafe { offer(message, || text.map_or(std::ptr::null_mut(), into_c_string)) };
    status
}

fn status_of(error: &Error) -> GrayboxStatus {
    match error {
        Error::Read { .. } => GRAYBOX_UNREADABLE,
        Error::Conflict { .. } => GRAYBOX_CONFLICT,
        Error::Timeout | Error::Cancelled | Error::NotFound => GRAYBOX_NO_ANSWER,
        _ => GRAYBOX_INVALID,
    }
}

pub(crate) fn invalid(cause: &str) -> Error {
    Error::Invalid(cause.into())
}

/// What a pointer that must not be null points to.
pub(crate) fn required<T>(pointee: Option<T>) -> Result<T, Error> {
    pointee.ok_or_else(|| invalid("a pointer is null"))
}

/// Stores `value` in a place that may be uninitialised.
pub(crate) unsafe fn store<T>(
    place: *mut T,
    value: impl FnOnce() -> Result<T, Error>,
) -> Result<(), Error> {
    let place = required(std::ptr::NonNull::new(place))?;
    // SAFETY: the caller passes null, ruled out above, or a place for a `T`.
    value().map(|value| unsafe { place.write(value) })
}

/// Stores `value` unless the caller has declined it with null.
pub(crate) unsafe fn offer<T>(place: *mut T, value: impl FnOnce() -> T) {
    if !place.is_null() {
        // SAFETY: the caller passes null, ruled out above, or a place for a `T`.
        unsafe { place.write(value()) };
    }
}

/// `start` may be null where `count` is zero.
pub(crate) unsafe fn array<'a, T>(start: *const T, count: usize) -> Result<&'a [T], Error> {
    if count == 0 {
        return Ok(&[]);
    }
    // SAFETY: the caller passes null, which is not read, or `count` elements.
    required((!start.is_null()).then(|| unsafe { std::slice::from_raw_parts(start, count) }))
}

pub(crate) unsafe fn text<'a>(start: *const c_char) -> Result<&'a str, Error> {
    // SAFETY: the caller passes null, which is not read, or a terminated string.
    let bytes = required((!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }))?;
    bytes.to_str().map_err(|_| invalid("a string is not UTF-8"))
}

/// Text that came from C holds no zero byte; should one arise, it would end the string early, so it is replaced.
pub(crate) fn into_c_string(text: String) -> *mut c_char {
    CString::new(text.replace('\0', "\u{fffd}"))
        .unwrap_or_default()
        .into_raw()
}

pub(crate) unsafe fn free<T>(object: *mut T) {
    if !object.is_null() {
        // SAFETY: the caller passes null or, once, a pointer that we boxed.
        drop(unsafe { Box::from_raw(object) });
    }
}

/// Frees a message, or any other string that a call has stored. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn graybox_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: the caller passes, once, a string from `into_c_string`.
        drop(unsafe { CString::from_raw(string) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        let mut message = std::ptr::null_mut();
        // SAFETY: `message` is a place for a pointer, and then holds a string of ours.
        unsafe {
            assert_eq!(
                guarded(&raw mut message, || panic!("on purpose")),
                GRAYBOX_INTERNAL
            );
            assert_eq!(text(message), Ok("an internal error"));
            graybox_string_free(message);
        }
    }
}
