//! One table, saved in each format, gives the same rule and the same predictions.

use graybox::{Learner, Rule};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rust_xlsxwriter::{ExcelDateTime, Format};

use crate::{table, workbook};

const NAMES: [&str; 6] = ["amount", "rate", "day", "city", "vip", "ok"];
const CITIES: [&str; 4] = ["Köln", "a,b", "it's", "x;y"];
const TABLES: u64 = 6;

struct Row {
    cents: Option<i64>,
    percent: u32,
    month: u8,
    day: u8,
    city: &'static str,
    vip: Option<bool>,
    ok: bool,
}

/// Rows whose outcome depends on one column or two, which `choice` picks.
fn rows(random: &mut SmallRng, choice: u64) -> Vec<Row> {
    let mut row = |_| {
        let mut row = Row {
            cents: random
                .random_bool(0.9)
                .then(|| random.random_range(-50_000..500_000)),
            percent: random.random_range(0..30),
            month: random.random_range(1..=12),
            day: random.random_range(1..=28),
            city: CITIES[random.random_range(0..CITIES.len())],
            vip: random.random_bool(0.8).then(|| random.random()),
            ok: false,
        };
        row.ok = match choice % 3 {
            0 => row.cents.is_some_and(|cents| cents > 250_000),
            1 => row.percent > 14 && row.vip == Some(true),
            _ => row.month > 6 || row.city == "it's",
        };
        row
    };
    (0..80).map(&mut row).collect()
}

impl Row {
    /// As a program computes it, with the noise of floating point.
    fn amount(&self) -> Option<f64> {
        self.cents.map(|cents| cents as f64 * 0.01)
    }

    fn grouped(&self, thousands: char, mark: char) -> String {
        let Some(cents) = self.cents else {
            return String::new();
        };
        let sign = if cents < 0 { "-" } else { "" };
        let fraction = cents.abs() % 100;
        match cents.abs() / 100 {
            whole @ ..1000 => format!("{sign}{whole}{mark}{fraction:02}"),
            whole => format!(
                "{sign}{}{thousands}{:03}{mark}{fraction:02}",
                whole / 1000,
                whole % 1000
            ),
        }
    }

    fn json_values(&self) -> [String; 6] {
        [
            self.amount()
                .map_or("NaN".into(), |amount| amount.to_string()),
            format!("\"{}%\"", self.percent),
            format!("\"2024-{:02}-{:02}T00:00:00.000\"", self.month, self.day),
            format!("{:?}", self.city),
            self.vip.map_or("null".into(), |vip| vip.to_string()),
            self.ok.to_string(),
        ]
    }
}

fn lines(header: &str, rows: &[Row], line: impl Fn(&Row) -> String) -> String {
    rows.iter()
        .fold(format!("{header}\n"), |text, row| text + &line(row) + "\n")
}

fn american(rows: &[Row]) -> Vec<u8> {
    let line = |row: &Row| {
        let Row {
            percent,
            month,
            day,
            city,
            ..
        } = row;
        let vip = row.vip.map_or("", |vip| if vip { "TRUE" } else { "FALSE" });
        let ok = if row.ok { "Yes" } else { "No" };
        format!(
            "\"{}\",{percent}%,{month}/{day}/2024,\"{city}\",{vip},{ok}",
            row.grouped(',', '.')
        )
    };
    lines(&NAMES.join(","), rows, line).into()
}

/// In UTF-16, with the line ends of Windows.
fn german(rows: &[Row]) -> Vec<u8> {
    let line = |row: &Row| {
        let Row {
            percent,
            month,
            day,
            city,
            ..
        } = row;
        let vip = row.vip.map_or(String::new(), |vip| vip.to_string());
        let amount = row.grouped('.', ',');
        format!(
            "{amount};{percent} %;{day:02}.{month:02}.2024;\"{city}\";{vip};{}",
            u8::from(row.ok)
        )
    };
    let text = lines(&format!("\u{feff}{}", NAMES.join(";")), rows, line).replace('\n', "\r\n");
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn json_lines(rows: &[Row]) -> Vec<u8> {
    let line = |row: &Row| {
        let fields = NAMES.iter().zip(row.json_values());
        let fields = fields.map(|(name, value)| format!("{name:?}: {value}"));
        format!("{{{}}}", Vec::from_iter(fields).join(", "))
    };
    lines("", rows, line).into()
}

fn json_columns(rows: &[Row]) -> Vec<u8> {
    let column = |(at, name): (usize, &&str)| {
        let cells = rows.iter().enumerate();
        let cells = cells.map(|(number, row)| format!("\"{number}\": {}", row.json_values()[at]));
        format!("{name:?}: {{{}}}", Vec::from_iter(cells).join(", "))
    };
    let columns = Vec::from_iter(NAMES.iter().enumerate().map(column));
    format!("{{{}}}", columns.join(", ")).into()
}

fn arff(rows: &[Row]) -> Vec<u8> {
    let header = "@relation r\n@attribute amount real\n@attribute rate real\n@attribute day date 'yy-dd-MM'\n\
        @attribute city string\n@attribute vip {false,true}\n@attribute ok {no,yes}\n@data";
    let line = |row: &Row| {
        let Row {
            percent,
            month,
            day,
            city,
            ..
        } = row;
        let amount = row.amount().map_or("?".into(), |amount| amount.to_string());
        let vip = row.vip.map_or("?".into(), |vip| vip.to_string());
        let ok = if row.ok { "yes" } else { "no" };
        format!("{amount},'{percent}%',24-{day:02}-{month:02},\"{city}\",{vip},{ok}")
    };
    lines(header, rows, line).into()
}

fn xlsx(rows: &[Row]) -> Vec<u8> {
    workbook(&NAMES, |sheet| {
        let percent = Format::new().set_num_format("0%");
        let date = Format::new().set_num_format("d mmm yy");
        for (at, row) in (1..).zip(rows) {
            sheet.write(at, 0, row.amount())?;
            sheet.write_with_format(at, 1, f64::from(row.percent) / 100.0, &percent)?;
            sheet.write_with_format(
                at,
                2,
                ExcelDateTime::from_ymd(2024, row.month, row.day)?,
                &date,
            )?;
            sheet.write(at, 3, row.city)?;
            sheet.write(at, 4, row.vip)?;
            sheet.write(at, 5, row.ok)?;
        }
        Ok(())
    })
}

#[test]
fn every_format_gives_the_same_rule_and_the_same_predictions() {
    let savers = [american, german, json_lines, json_columns, arff, xlsx];
    for seed in 0..TABLES {
        let mut random = SmallRng::seed_from_u64(seed);
        let known = rows(&mut random, seed);
        let new = rows(&mut random, seed);
        let fits = savers.map(|save| {
            Learner::new()
                .jobs(1)
                .learn_table(&table(save(&known)))
                .unwrap()
        });
        let new_tables = savers.map(|save| table(save(&new)));
        let expected = fits[0].rule.predict(&new_tables[0]).unwrap();
        for (saver, fit) in fits.iter().enumerate() {
            assert_eq!(
                fit.rule.body(),
                fits[0].rule.body(),
                "seed {seed}, format {saver}"
            );
            let loaded = Rule::load(&fit.rule.save()).unwrap();
            for (other, new_table) in new_tables.iter().enumerate() {
                let outcomes = loaded.predict(new_table).unwrap();
                assert_eq!(
                    outcomes, expected,
                    "seed {seed}, from format {saver} to {other}"
                );
            }
        }
    }
}
