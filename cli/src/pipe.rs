//! Reading from a source that may stall, without missing the end of the budget.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use graybox_api::commands::Budget;

const CHUNK_BYTES: u64 = 1 << 18;
const CHUNKS_AHEAD: usize = 4;
const PATIENCE: Duration = Duration::from_millis(20);

/// A thread of its own waits for the source. Reading fails once the budget has ended.
struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    budget: Budget,
}

/// The file at `path`, or standard input for `-`.
pub(crate) fn open(path: &Path, budget: &Budget) -> io::Result<Box<dyn Read + Send>> {
    if path != Path::new("-") && path.is_file() {
        return Ok(Box::new(File::open(path)?));
    }
    let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
    let path = path.to_owned();
    std::thread::Builder::new().spawn(move || {
        if let Err(error) = pump(path, &sender) {
            drop(sender.send(Err(error)));
        }
    })?;
    Ok(Box::new(Pipe {
        chunks,
        chunk: Cursor::default(),
        budget: budget.clone(),
    }))
}

fn pump(path: PathBuf, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    loop {
        let mut chunk = Vec::new();
        let length = source.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)?;
        if sender.send(Ok(chunk)).is_err() || (length as u64) < CHUNK_BYTES {
            return Ok(());
        }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 {
            match self.chunks.recv_timeout(PATIENCE) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if self.budget.is_spent() => {
                    return Err(io::ErrorKind::TimedOut.into());
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        self.chunk.read(buffer)
    }
}
