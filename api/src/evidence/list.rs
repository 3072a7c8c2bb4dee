//! The whole list of exceptions, for a file.

use super::Evidence;
use crate::Suspect;

const HEAD: [&str; 9] = [
    "column",
    "line",
    "key",
    "status",
    "actual",
    "expected",
    "difference",
    "branch",
    "suspect",
];

/// The broken rows of each rule, and then the rows that could not be checked.
pub(crate) struct List<'a> {
    /// With their head.
    pub(crate) rows: Vec<Vec<String>>,
    /// (line, column) of the cells to mark: the suspect of a broken row if it has one, or else the rule's own.
    #[cfg_attr(not(feature = "containers"), expect(dead_code))]
    marks: Vec<(u32, &'a str)>,
}

impl<'a> List<'a> {
    /// The `suspects` ascend by line.
    pub(crate) fn new(all: &[&'a Evidence], suspects: &'a [Suspect]) -> Self {
        let mut rows = vec![HEAD.map(String::from).to_vec()];
        let mut marks = Vec::new();
        for evidence in all {
            for one in &evidence.exceptions {
                let suspect = suspects.binary_search_by_key(&one.line, |suspect| suspect.line);
                let suspect = suspect.ok().map(|at| suspects[at].column.as_str());
                marks.push((one.line, suspect.unwrap_or(&evidence.column)));
                let line = one.line.to_string();
                let cells: [&str; 9] = [
                    &evidence.column,
                    &line,
                    &one.key,
                    "broken",
                    &one.actual,
                    &one.expected,
                    &one.difference,
                    &one.branch,
                    suspect.unwrap_or_default(),
                ];
                rows.push(cells.map(String::from).to_vec());
            }
        }
        for evidence in all {
            for line in &evidence.unchecked {
                let mut cells = vec![
                    evidence.column.clone(),
                    line.to_string(),
                    String::new(),
                    "unchecked".into(),
                ];
                cells.resize(HEAD.len(), String::new());
                rows.push(cells);
            }
        }
        Self { rows, marks }
    }

    pub(crate) fn csv(&self) -> String {
        self.rows
            .iter()
            .map(|row| graybox_formats::csv_line(row))
            .collect()
    }

    #[cfg(feature = "containers")]
    pub(crate) fn workbook(&self, table: &crate::Table) -> Result<Vec<u8>, crate::Error> {
        let options = &table.options.inner;
        table.read_on(1, &table.budget, |budget| {
            graybox_formats::marked_workbook(
                table.cells(),
                options,
                &self.marks,
                &self.rows,
                budget,
            )
        })
    }
}
