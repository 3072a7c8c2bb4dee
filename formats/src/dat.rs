//! NeuGuS's `.dat` format: a signature, then one example a line.

use graybox_core::{
    Budget, Constraint, Decimal, Examples, Literal, NumberError, Predicate, Sort, Value,
};
use rustc_hash::FxHashMap;

use crate::error::{Pace, quoted};
use crate::{Fault, ReadError, limits};

/// The lines that hold more than a comment, with their numbers.
fn content(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..).zip(text.split('\n')).filter_map(|(number, line)| {
        let line = if line.contains(';') {
            line.split(";;").next()?
        } else {
            line
        }
        .trim();
        (!line.is_empty()).then_some((number, line))
    })
}

fn is_heading(line: &str, word: &str) -> bool {
    line.strip_suffix(':')
        .unwrap_or(line)
        .trim_end()
        .eq_ignore_ascii_case(word)
}

fn read_sort(word: &str) -> Option<Sort> {
    let sorts = [
        ("int", Sort::Int),
        ("bool", Sort::Bool),
        ("float", Sort::Real),
        ("real", Sort::Real),
    ];
    sorts
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
        .map(|(_, sort)| sort)
}

/// Whether `text` opens as a `.dat` file does, even one that lacks a heading and would pass for a table.
pub fn is_dat(text: &str) -> bool {
    let declares = |line: &str| {
        let mut sorts = line.split_whitespace().skip(1).peekable();
        sorts.peek().is_some() && sorts.all(|word| read_sort(word).is_some())
    };
    let has_heading = content(text)
        .take(5)
        .any(|(_, line)| is_heading(line, "signature") || is_heading(line, "constraints"));
    let is_example = |(_, line): (u32, &str)| {
        ["P ", "N ", "I ", "W "]
            .iter()
            .any(|mark| line.starts_with(mark))
    };
    has_heading
        || content(text).take(2).any(|(_, line)| declares(line))
            && content(text).take(50).any(is_example)
}

/// Reads a `.dat` file. Each example carries its line number.
pub fn read_dat(text: &str, budget: &Budget) -> Result<Examples, ReadError> {
    let mut lines = content(text);
    match lines.next() {
        Some((_, line)) if is_heading(line, "signature") => {}
        Some((number, _)) => return Err(Fault::at(number, "expected `Signature:`").into()),
        None => return Err(Fault::new("no examples: the file is empty").into()),
    }
    let mut reader = Reader::default();
    let mut pace = Pace::new(budget);
    let mut declaring = true;
    let mut last = 1;
    let mut words = Vec::new();
    for (number, line) in lines {
        last = number;
        pace.advance(line.len())?;
        if is_heading(line, "end") {
            break;
        } else if declaring && is_heading(line, "constraints") {
            declaring = false;
            continue;
        } else if line.len() > limits::LINE_BYTES {
            let cause = format!("a line of more than {} MiB", limits::LINE_BYTES >> 20);
            return Err(Fault::at(number, cause).into());
        }
        words.clear();
        words.extend(line.split_whitespace());
        if declaring {
            reader.declare(&words)
        } else {
            reader.example(&words, number)
        }
        .map_err(|cause| Fault::at(number, cause))?;
    }
    if reader.examples.constraints().len() == 0 {
        let missing = if declaring {
            "there is no `Constraints:` line"
        } else {
            "none follows `Constraints:`"
        };
        return Err(Fault::at(last, format!("no examples: {missing}")).into());
    }
    Ok(reader.examples)
}

#[derive(Default)]
struct Reader<'a> {
    examples: Examples,
    index: FxHashMap<&'a str, usize>,
    // Reused from line to line.
    values: Vec<Value>,
    literals: Vec<Literal>,
}

impl<'a> Reader<'a> {
    fn declare(&mut self, words: &[&'a str]) -> Result<(), String> {
        let name = words[0];
        let sorts = &words[1..];
        if sorts.len() > limits::COLUMNS {
            return Err(format!("more than {} arguments", limits::COLUMNS));
        }
        let sort = |word: &&str| match read_sort(word) {
            Some(sort) => Ok(sort),
            _ if self.index.contains_key(word) => {
                Err("expected `Constraints:` before the examples".into())
            }
            _ => Err(format!(
                "unknown sort {}: expected Int, Bool or Float",
                quoted(word)
            )),
        };
        let sorts = sorts.iter().map(sort).collect::<Result<Vec<_>, String>>()?;
        match self.index.insert(
            name,
            self.examples
                .add_predicate(Predicate::with_sorts(name, &sorts)),
        ) {
            Some(_) => Err(format!("{} is declared twice", quoted(name))),
            None => Ok(()),
        }
    }

    fn example(&mut self, words: &[&str], line: u32) -> Result<(), String> {
        let (weight, words) = match words {
            ["W" | "w", weight, rest @ ..] => (Some(read_weight(weight)?), rest),
            _ => (None, words),
        };
        self.literals.clear();
        match words {
            ["P" | "p", atom @ ..] => self.atom(atom, true)?,
            ["N" | "n", atom @ ..] => self.atom(atom, false)?,
            ["I" | "i", rest @ ..] => {
                let arrow = rest
                    .iter()
                    .position(|word| *word == "=>")
                    .ok_or("an implication needs `=>`")?;
                self.atoms(&rest[..arrow], false)?;
                self.atoms(&rest[arrow + 1..], true)?;
            }
            [other, ..] => return Err(format!("expected P, N, I or W, found {}", quoted(other))),
            [] => return Err("expected P, N or I after the weight".into()),
        }
        self.examples.add(Constraint {
            literals: &self.literals,
            weight,
            line,
        });
        Ok(())
    }

    fn predicate(&self, name: &str) -> Result<usize, String> {
        self.index
            .get(name)
            .copied()
            .ok_or_else(|| format!("unknown predicate {}", quoted(name)))
    }

    /// One side of an implication. An atom runs up to the next word that is no value.
    fn atoms(&mut self, mut words: &[&str], positive: bool) -> Result<(), String> {
        while let [name, rest @ ..] = words {
            let arity = self.examples.predicates()[self.predicate(name)?]
                .params
                .len();
            let starts_atom = |(at, word): (usize, &&str)| {
                let is_value = || word.parse::<Decimal>().is_ok() || read_bool(word).is_some();
                if at < arity {
                    self.index.contains_key(word) && !is_value()
                } else {
                    self.index.contains_key(word) || !is_value()
                }
            };
            let length = rest
                .iter()
                .enumerate()
                .position(starts_atom)
                .unwrap_or(rest.len());
            self.atom(&words[..=length], positive)?;
            words = &rest[length..];
        }
        Ok(())
    }

    fn atom(&mut self, words: &[&str], positive: bool) -> Result<(), String> {
        let (name, args) = words.split_first().ok_or("expected a predicate")?;
        let predicate = self.predicate(name)?;
        let params = &self.examples.predicates()[predicate].params;
        if args.len() != params.len() {
            let plural = if params.len() == 1 { "" } else { "s" };
            return Err(format!(
                "{} takes {} argument{plural}, not {}",
                quoted(name),
                params.len(),
                args.len()
            ));
        }
        self.values.clear();
        for (word, param) in args.iter().zip(params) {
            self.values.push(read_value(word, param.sort)?);
        }
        let atom = self
            .examples
            .atom(predicate, &self.values)
            .map_err(|error| error.to_string())?;
        self.literals.push(atom.is(positive));
        Ok(())
    }
}

fn read_weight(word: &str) -> Result<f32, String> {
    let weight = word
        .parse::<f32>()
        .ok()
        .filter(|weight| weight.is_finite() && *weight > 0.0);
    weight.ok_or_else(|| format!("a weight must be a positive number, not {}", quoted(word)))
}

fn read_bool(word: &str) -> Option<bool> {
    let is = |truth: &str, digit| word.eq_ignore_ascii_case(truth) || word == digit;
    if is("true", "1") {
        Some(true)
    } else {
        is("false", "0").then_some(false)
    }
}

fn read_value(word: &str, sort: Sort) -> Result<Value, String> {
    if sort == Sort::Bool {
        return read_bool(word)
            .map(Value::Bool)
            .ok_or_else(|| format!("{} is not true or false", quoted(word)));
    }
    match word
        .parse::<Decimal>()
        .or_else(|_| word.replace('\u{2212}', "-").parse())
    {
        Ok(number) if sort == Sort::Int && number.scale() > 0 => Err(format!(
            "{} is not an integer; declare the argument as Float",
            quoted(word)
        )),
        Ok(number) => Ok(Value::Number(number)),
        Err(NumberError::Malformed) => Err(format!("{} is not a number", quoted(word))),
        Err(error) => Err(error.to_string()),
    }
}
