//! Evidence for people.

use std::fmt;

use super::{Evidence, Exception};

/// A report shows so many exceptions of a rule. Its alternate form, `{:#}`, shows all.
const SHOWN_EXCEPTIONS: usize = 10;

impl Evidence {
    /// `holds on all 80 rows`, or `breaks on 4 of 80 rows`; and the rows that could not be checked.
    pub(crate) fn verdict(&self, is_whole: bool) -> String {
        let checked = self.checked;
        let verdict = match self.exceptions.len() {
            0 => format!("holds on all {checked} rows"),
            broken => format!("breaks on {broken} of {checked} rows"),
        };
        let lines = match &self.unchecked[..] {
            [] => return verdict,
            all @ [_, _, ..] if is_whole => {
                format!(
                    "lines {}",
                    Vec::from_iter(all.iter().map(u32::to_string)).join(", ")
                )
            }
            some => graybox_formats::lines(some),
        };
        format!(
            "{verdict}; {} could not be checked: {lines}",
            self.unchecked.len()
        )
    }

    pub(crate) fn exceptions_table(&self, is_whole: bool) -> String {
        if self.exceptions.is_empty() {
            return String::new();
        }
        let most = if is_whole {
            usize::MAX
        } else {
            SHOWN_EXCEPTIONS
        };
        let row = |one: &Exception| {
            let line = one.line.to_string();
            [
                &line,
                &one.key,
                &one.actual,
                &one.expected,
                &one.difference,
                &one.branch,
            ]
            .map(String::clone)
        };
        let title = match self.exceptions.len() {
            all if all > most => format!("Exceptions, the first {most} of {all}"),
            _ => "Exceptions".into(),
        };
        let branch = if self.branches.is_empty() {
            ""
        } else {
            "branch"
        };
        let head = ["line", "key", "actual", "expected", "difference", branch];
        table(&title, head, self.exceptions.iter().take(most).map(row))
    }

    /// The tables that have rows.
    pub(crate) fn tables(&self, is_whole: bool) -> Vec<String> {
        let mut tables = vec![self.exceptions_table(is_whole)];
        if !self.branches.is_empty() {
            let rows = self.branches.iter();
            let rows = rows.map(|one| {
                [
                    one.rows.to_string(),
                    one.mistakes.to_string(),
                    one.text.clone(),
                ]
            });
            tables.push(table("Branches", ["rows", "mistakes", "branch"], rows));
        }
        if !self.gaps.is_empty() {
            let rows = self.gaps.iter().map(|gap| {
                let room = match [gap.below.as_str(), gap.above.as_str()] {
                    ["", ""] => "anywhere".into(),
                    ["", above] => format!("anywhere below {above}"),
                    [below, ""] => format!("anywhere above {below}"),
                    [below, above] => format!("between {below} and {above}"),
                };
                [gap.test.clone(), room]
            });
            tables.push(table("Thresholds", ["test", "could lie"], rows));
        }
        tables.retain(|table| !table.is_empty());
        tables
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_whole = f.alternate();
        writeln!(
            f,
            "The rule for {} {}.",
            self.column,
            self.verdict(is_whole)
        )?;
        self.tables(is_whole)
            .iter()
            .try_for_each(|table| write!(f, "\n{table}"))
    }
}

/// Rows in aligned columns, under a title.
pub(crate) fn table<const N: usize>(
    title: &str,
    head: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let rows: Vec<[String; N]> = [head.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|at| {
        rows.iter()
            .map(|row| row[at].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells: String = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("  {cell}{}", " ".repeat(width - cell.chars().count())))
            .collect();
        cells.trim_end().to_owned() + "\n"
    };
    format!("{title}:\n{}", rows.iter().map(line).collect::<String>())
}
