//! Which character separates the cells.

use super::number::is_number;
use super::scan::{Cells, Scanner};

/// In order of preference.
const CANDIDATES: [u8; 5] = *b"\t;,| ";
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 19;

/// One row of a sample.
pub(super) struct Row<'a> {
    pub(super) line: u32,
    pub(super) cells: Cells<'a>,
    /// Reads on from this row.
    pub(super) from: Scanner<'a>,
}

/// The first rows. It ends early at a fault, which the full reading reports.
pub(super) fn sample(start: Scanner<'_>, most: usize) -> Vec<Row<'_>> {
    let mut scanner = start;
    let mut rows = Vec::new();
    while rows.len() < most
        && (rows.len() < 3 || start.rest.len() - scanner.rest.len() < SAMPLE_BYTES)
    {
        let from = scanner;
        let mut cells = Vec::new();
        let Ok(Some(line)) = scanner.next(&mut cells) else {
            break;
        };
        rows.push(Row { line, cells, from });
    }
    rows
}

/// The most frequent number of cells above one, and how many rows have it. Of two as frequent, the later row's.
pub(super) fn usual_width(rows: &[Row<'_>]) -> Option<(usize, usize)> {
    let widths = rows
        .iter()
        .map(|row| row.cells.len())
        .filter(|&width| width > 1);
    let count = |width| {
        (
            width,
            widths.clone().filter(|&other| other == width).count(),
        )
    };
    widths.clone().map(count).max_by_key(|&(_, rows)| rows)
}

struct Trial {
    separator: u8,
    /// Rows of the usual width.
    regular: usize,
    /// The percentage of cells that are numbers.
    numeric: usize,
}

/// The separator that gives the most regular rows and, among near equals, the most numbers. That tells
/// `1,5;2,5` from `1,5,2,5`, and `Ann Lee,5` from two words.
pub(super) fn detect(start: Scanner<'_>) -> Option<u8> {
    let head = &start.rest.as_bytes()[..start.rest.len().min(SAMPLE_BYTES)];
    let trial = |separator| {
        let rows = sample(Scanner { separator, ..start }, SAMPLE_ROWS);
        let (_, regular) = usual_width(&rows)?;
        // In `1,5, 2,5` the spaces only pad another separator.
        if separator == b' '
            && 2 * rows
                .iter()
                .filter(|row| row.cells[0].ends_with([',', ';']))
                .count()
                > rows.len()
        {
            return None;
        }
        let cells = rows
            .iter()
            .flat_map(|row| &row.cells)
            .filter(|cell| !cell.is_empty());
        let numeric = 100 * cells.clone().filter(|cell| is_number(cell)).count() / cells.count();
        Some(Trial {
            separator,
            regular,
            numeric,
        })
    };
    let mut trials: Vec<Trial> = CANDIDATES
        .into_iter()
        .filter(|byte| head.contains(byte))
        .filter_map(trial)
        .collect();
    let most = trials.iter().map(|trial| trial.regular).max()?;
    trials.retain(|trial| 4 * trial.regular >= 3 * most);
    // Decimal commas split rows evenly too, but not their header.
    let is_beaten = |comma: &Trial| {
        let mut rivals = trials
            .iter()
            .filter(|trial| matches!(trial.separator, b';' | b'\t'));
        comma.separator == b',' && rivals.any(|rival| rival.regular > comma.regular)
    };
    if let Some(comma) = trials.iter().position(is_beaten) {
        trials.remove(comma);
    }
    // Spaces are everywhere, so they must beat any other candidate outright.
    let spaces = trials.pop_if(|trial| trial.separator == b' ');
    let best = trials
        .into_iter()
        .rev()
        .max_by_key(|trial| (trial.numeric, trial.regular));
    match (best, spaces) {
        (Some(best), Some(spaces))
            if spaces.regular >= best.regular && spaces.numeric > best.numeric =>
        {
            // Tabs with empty cells between them are no run of spaces.
            Some(
                if best.separator == b'\t' && best.regular == spaces.regular {
                    b'\t'
                } else {
                    b' '
                },
            )
        }
        (best, spaces) => best.or(spaces).map(|trial| trial.separator),
    }
}
