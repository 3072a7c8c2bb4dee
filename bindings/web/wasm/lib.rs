//! The library for JavaScript. `src/engine.ts` is the other side, and `src/protocol.ts` has the JSON's types.
//!
//! A call takes a request in JSON and the bytes of a table, and hands its progress and its reply, in JSON too, to the
//! one import that works. So the module needs no generated glue, and can reach nothing outside itself.

#![allow(
    unsafe_code,
    reason = "JavaScript passes addresses, and finds functions by unmangled names"
)]

mod audit;
mod requests;
mod settings;

use serde_json::Value;

#[cfg(target_family = "wasm")]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Receives one message, which it must copy.
    fn receive(start: *const u8, length: usize);
}

/// Elsewhere the crate is only checked.
#[cfg(not(target_family = "wasm"))]
unsafe fn receive(_start: *const u8, _length: usize) {}

fn send(message: Value) {
    let text = message.to_string();
    // SAFETY: the host reads no more than these bytes, and only during the call.
    unsafe { receive(text.as_ptr(), text.len()) }
}

/// Room for `length` bytes, to be filled and passed to [`call`].
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    Box::into_raw(vec![0u8; length].into_boxed_slice()).cast()
}

/// Answers a request about a table, and frees both.
///
/// # Safety
/// Each address and its length must be those of a call of [`reserve`], and be passed once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn call(
    request: *mut u8,
    request_length: usize,
    table: *mut u8,
    table_length: usize,
) {
    // SAFETY: these are the boxes that `reserve` gave up, as the caller promises.
    let take = |start, length| unsafe {
        Box::<[u8]>::from_raw(std::ptr::slice_from_raw_parts_mut(start, length))
    };
    send(requests::answer(
        &take(request, request_length),
        take(table, table_length).into(),
        send,
    ));
}
