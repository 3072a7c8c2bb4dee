//! Threads with large stacks, whose failures stay their own.

use std::any::Any;
use std::hint::black_box;
use std::io;
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::Fault;
use crate::tuning::portfolio::{LARGEST_STACK, SMALLEST_STACK, STACKS_OF_ROOM};

/// The stack for each thread of a run. It is the largest, unless the address space is limited.
pub(crate) fn stack_bytes() -> usize {
    let has_room = |bytes: usize| {
        let mut reserved = vec![Vec::<u8>::new(); STACKS_OF_ROOM];
        reserved
            .iter_mut()
            .all(|block| black_box(block).try_reserve_exact(bytes).is_ok())
    };
    let mut bytes = LARGEST_STACK;
    while bytes > SMALLEST_STACK && !has_room(bytes) {
        bytes /= 2;
    }
    bytes
}

/// A thread that may have failed to start.
pub(crate) struct Worker<'scope, T> {
    name: &'static str,
    thread: io::Result<ScopedJoinHandle<'scope, T>>,
}

impl<'scope, T: Send + 'scope> Worker<'scope, T> {
    pub(crate) fn start(
        scope: &'scope Scope<'scope, '_>,
        name: &'static str,
        stack_bytes: usize,
        body: impl FnOnce() -> T + Send + 'scope,
    ) -> Self {
        let builder = thread::Builder::new()
            .name(name.to_owned())
            .stack_size(stack_bytes);
        Self {
            name,
            thread: builder.spawn_scoped(scope, body),
        }
    }

    /// Waits for its result. A panic does not spread to the caller.
    pub(crate) fn join(self) -> Result<T, Fault> {
        let engine = self.name;
        let thread = self.thread.map_err(|error| Fault::NoThread {
            engine,
            cause: error.to_string(),
        })?;
        thread.join().map_err(|payload| Fault::Panicked {
            engine,
            message: message_of(&*payload),
        })
    }
}

fn message_of(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
    text.unwrap_or("no message").to_owned()
}
