//! Predictions for delimited text of any length, in constant memory.
//!
//! The first block settles how the columns are written. The rest is taken in waves of blocks: while one wave is read
//! into cells and decided side by side, the one before it is written and the one after it is fetched.

use std::io::{self, Read, Write};

use super::csv::Csv;
use super::{Notes, Prediction, apply, feeds};
use crate::table::columns::Columns;
use crate::table::infer::Conventions;
use crate::table::inputs::Feed;
use crate::table::layout::{Block, Layout};
use crate::table::reading::Reading;
use crate::table::recorded::Needs;
use crate::table::scan::Scanner;
use crate::table::survey::Survey;
use crate::table::totals::{self, Sums};
use crate::table::tuning::{BLOCK_BYTES, BLOCKS_PER_THREAD};
use crate::table::{Evidence, Purpose, Remark};
use crate::{Fault, Grid, ReadError, Remedy, Shape, Sheet, decode, is_dat, limits, parallel};

/// How much of a file [`Prediction::can_stream`] needs to see. A shorter file is better read whole.
pub const STREAM_HEAD_BYTES: usize = 4 * BLOCK_BYTES;
/// The most blocks in a wave, whatever the number of threads. This bounds the memory.
const MOST_BLOCKS: usize = 24;

/// Why a stream ended early.
#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    /// The table is at fault, or the budget has ended.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The rows could not be written.
    #[error(transparent)]
    Write(io::Error),
}

impl From<Fault> for StreamError {
    fn from(fault: Fault) -> Self {
        Self::Read(fault.into())
    }
}

/// A file, decoded a stretch of whole lines at a time.
struct Lines<'a> {
    source: &'a mut (dyn Read + Send),
    /// The start of a line that has not ended yet.
    partial: Vec<u8>,
    /// How many lines were given out.
    count: u32,
    is_finished: bool,
    was_guessed: bool,
}

/// What the first block has settled.
struct Settled<'a> {
    needs: &'a Needs<'a>,
    layout: &'a Layout<'a>,
    conventions: Conventions<'a>,
    feeds: Vec<Option<Feed>>,
    csv: Csv,
}

/// One block, written out.
struct Written {
    text: String,
    notes: Notes,
    sums: Sums,
}

impl Lines<'_> {
    /// The lines that end within the next `bytes`.
    fn next(&mut self, bytes: usize) -> Result<String, Fault> {
        let mut buffer = std::mem::take(&mut self.partial);
        buffer.reserve(bytes);
        let read = self.source.take(bytes as u64).read_to_end(&mut buffer);
        self.is_finished =
            read.map_err(|error| Fault::new(format!("cannot read: {error}")))? < bytes;
        if !self.is_finished {
            let end = memchr::memrchr(b'\n', &buffer).map_or(0, |at| at + 1);
            self.partial = buffer.split_off(end);
        }
        if self.partial.len() > limits::LINE_BYTES {
            return Err(Fault::at(self.count + 1, limits::too_long_a_row()));
        }
        let decoded = decode(buffer, None).map_err(|fault| Fault {
            line: fault.line.map(|line| line.saturating_add(self.count)),
            ..fault
        })?;
        self.was_guessed |= decoded.guessed;
        let count = self
            .count
            .checked_add(Scanner::new(&decoded.text, b',').lines());
        self.count = count
            .filter(|&count| count < u32::MAX / 2)
            .ok_or_else(|| Fault::new(format!("more than {} lines", u32::MAX / 2)))?;
        Ok(decoded.text)
    }
}

impl Prediction<'_> {
    /// Whether [`Self::stream`] takes a file that opens with `head`. Any other has to be read whole: one that is no
    /// plain text, or one whose later rows might settle what its first ones leave open.
    pub fn can_stream(&self, head: &[u8]) -> bool {
        let lines =
            &head[..memchr::memrchr(b'\n', &head[..head.len().min(BLOCK_BYTES)]).unwrap_or(0)];
        // Packed files, UTF-16 and UTF-32 all have zero bytes.
        if head.contains(&0) || !Needs::of(self.rule).is_recorded() {
            return false;
        }
        let Ok(decoded) = decode(lines.to_vec(), None) else {
            return false;
        };
        if !Sheet::is_delimited(&decoded.text) || is_dat(&decoded.text) {
            return false;
        }
        // The last row may be cut short within its quotes.
        let half = Scanner::new(&decoded.text, b',').next_block(lines.len() / 2);
        half.is_some_and(|half| self.whole((half.rest, &Shape::Delimited)).is_ok())
    }

    /// Writes what [`Self::csv`] gives for the file in `source`. Once a cell does not fit, no more is written.
    pub fn stream(
        &self,
        source: &mut (dyn Read + Send),
        sink: &mut (dyn Write + Send),
    ) -> Result<Vec<Remark>, StreamError> {
        let mut lines = Lines {
            source,
            partial: Vec::new(),
            count: 0,
            is_finished: false,
            was_guessed: false,
        };
        let mut remarks = Vec::new();
        let head = lines.next(STREAM_HEAD_BYTES)?;
        let layout = Layout::find(
            (&head, &Shape::Delimited),
            self.options,
            Purpose::Predict(self.rule),
            &mut remarks,
        )?;
        let columns = Columns::new(&layout);
        let needs = Needs::of(self.rule);
        let first = layout
            .body
            .clone()
            .next_block(BLOCK_BYTES)
            .unwrap_or(layout.body);
        let first = layout.block(first)?.grid;
        let evidence = Evidence::new(&layout, &columns, &first, self.options);
        let settled = Settled {
            needs: &needs,
            layout: &layout,
            feeds: feeds(&needs, &evidence, &mut remarks)?,
            conventions: evidence.conventions,
            csv: Csv::new(self, &layout, &columns),
        };
        let mut notes = Notes::default();
        let header = settled
            .csv
            .header(self.header(&layout, &columns), &mut notes);
        self.write_waves(&settled, &mut lines, header, sink, &mut notes, &mut remarks)?;
        if lines.was_guessed {
            let note = "not UTF-8, so it is read as windows-1252";
            remarks.push(Remark::Note(note.into()).advising([Remedy::ChooseEncoding]));
        }
        remarks.extend(notes.remarks(self.rule)?);
        Ok(remarks)
    }

    fn write_waves(
        &self,
        settled: &Settled<'_>,
        lines: &mut Lines<'_>,
        header: String,
        sink: &mut (dyn Write + Send),
        notes: &mut Notes,
        remarks: &mut Vec<Remark>,
    ) -> Result<(), StreamError> {
        let wave_bytes = BLOCK_BYTES * MOST_BLOCKS.min(BLOCKS_PER_THREAD * parallel::width());
        let body = settled.layout.body;
        let mut write = |texts: &[String]| {
            texts
                .iter()
                .try_for_each(|text| sink.write_all(text.as_bytes()))
        };
        let mut pending = body.rest.to_owned();
        let mut line = body.line;
        let mut unwritten = vec![header];
        let mut sums = Sums::default();
        loop {
            if self.budget.is_spent() {
                return Err(ReadError::Stopped.into());
            }
            let mut rest = Scanner {
                rest: &pending,
                line,
                separator: body.separator,
            };
            let wave = inner_blocks(&mut rest);
            let is_last = lines.is_finished;
            let (decided, (wrote, fetched)) = parallel::join(
                || parallel::map(wave, |scanner| settled.inner(scanner)),
                || (write(&unwritten), lines.next(wave_bytes)),
            );
            wrote.map_err(StreamError::Write)?;
            unwritten.clear();
            for written in decided {
                let written = written?;
                notes.add(written.notes);
                sums.add(&written.sums);
                unwritten.push(written.text);
            }
            if is_last {
                let written = settled.last(rest, &sums, remarks)?;
                notes.add(written.notes);
                unwritten.push(written.text);
            }
            if !notes.findings.misfits.is_empty() {
                unwritten.clear();
            }
            if is_last {
                return write(&unwritten).map_err(StreamError::Write);
            }
            line = rest.line;
            let mut next = fetched?;
            next.insert_str(0, rest.rest);
            pending = next;
        }
    }
}

/// Splits off the blocks that are sure not to be the last. What is left may end within quotes.
fn inner_blocks<'a>(rest: &mut Scanner<'a>) -> Vec<Scanner<'a>> {
    let mut blocks = Vec::new();
    while rest.rest.len() > BLOCK_BYTES + BLOCK_BYTES / 4 {
        let mut after = *rest;
        let block = after.next_block(BLOCK_BYTES);
        // A quote that is still open after the longest row will never be closed, and reading the block says so.
        if after.rest.is_empty() && rest.rest.len() <= BLOCK_BYTES + limits::LINE_BYTES {
            break;
        }
        blocks.extend(block);
        *rest = after;
    }
    blocks
}

impl Settled<'_> {
    fn inner(&self, scanner: Scanner<'_>) -> Result<Written, Fault> {
        let block = self.layout.block(scanner)?;
        Ok(self.decide(scanner.rest, &block))
    }

    /// The block that may end in a row of totals. `above` has the sums of all others.
    fn last(
        &self,
        mut scanner: Scanner<'_>,
        above: &Sums,
        remarks: &mut Vec<Remark>,
    ) -> Result<Written, Fault> {
        scanner.rest = totals::without_named(scanner.rest, scanner.line, remarks);
        let mut block = self.layout.block(scanner)?;
        totals::remove(&mut block.grid, above, remarks);
        Ok(self.decide(scanner.rest, &block))
    }

    fn decide(&self, source: &str, block: &Block) -> Written {
        let own: Vec<Option<Feed>> = (0..self.feeds.len())
            .map(|input| self.own_feed(input, &block.grid))
            .collect();
        let choices = own.iter().zip(&self.feeds);
        let feeds: Vec<Option<&Feed>> = choices
            .map(|(own, first)| own.as_ref().or(first.as_ref()))
            .collect();
        let (outcomes, mut notes) = apply(self.needs, &feeds, &block.grid);
        Written {
            text: self.csv.block(source, block, &outcomes, &mut notes),
            notes,
            sums: Sums::of(&block.grid),
        }
    }

    /// A feed for one block, where the first block has not shown how an input's numbers or dates are written.
    fn own_feed(&self, input: usize, grid: &Grid) -> Option<Feed> {
        let first = self.feeds[input].as_ref()?;
        let is_open = match &first.inference.reading {
            Reading::Number(_) => first.inference.notation.decimal.is_none(),
            // A column of blanks passes for ISO dates.
            Reading::Date { style, .. } => {
                style.iso && grid.columns[first.column].spellings().next().is_some()
            }
            Reading::Clock | Reading::Bool | Reading::Text { .. } => false,
        };
        is_open.then(|| {
            let source = first.source(grid);
            Feed {
                name: first.name.clone(),
                inference: self.needs.infer(
                    input,
                    &Survey::of(source.cells),
                    source,
                    &self.conventions,
                ),
                ..*first
            }
        })
    }
}
