//! An audit as a query for the rows that break it.

use graybox_audit::Source;
use graybox_core::Kind;
use graybox_core::Relation::{Gt, Ne};
use graybox_core::expr::{Expr, Program, Type};
use graybox_formats::export::{Dialect, Language};

use super::{Audit, Relation};
use crate::{Error, Format, Message, export};

impl Audit {
    /// A query that selects the rows of the database table `name` that break a relation, as a test in dbt does; and
    /// warnings where the database may differ.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the format is no dialect of SQL, or as [`Rule::print`](crate::Rule::print).
    pub fn sql(&self, format: Format, name: &str) -> Result<(String, Vec<Message>), Error> {
        let Some(language @ Language::Sql(dialect)) = format.language() else {
            return Err(Error::invalid(format_args!(
                "{format} is no dialect of SQL"
            )));
        };
        let quote = if dialect == Dialect::Mysql { "`" } else { "\"" };
        let quoted =
            |name: &str| format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2)));
        let mut warnings = Vec::new();
        let mut conditions = Vec::new();
        let mut lags = Vec::new();
        for relation in &self.relations {
            conditions.push(relation.broken(language, &mut warnings)?);
            let inputs = relation.inner.rule.schema.inputs.iter();
            for (input, _) in inputs
                .zip(&relation.inner.sources)
                .filter(|(_, source)| source.is_previous)
            {
                let column = quoted(&input.name[Source::PREVIOUS.len()..]);
                lags.push(format!("LAG({column}) OVER () AS {}", quoted(&input.name)));
            }
        }
        lags.sort();
        lags.dedup();
        let mut source = quoted(name);
        if !lags.is_empty() {
            source = format!("(SELECT *, {} FROM {source}) AS audited", lags.join(", "));
            warnings.push(Message::warning(
                "a database keeps no order of rows, so write an ORDER BY into each OVER ()",
            ));
        }
        if conditions.is_empty() {
            conditions.push("1 = 0".into());
        }
        let query = format!(
            "SELECT *\nFROM {source}\nWHERE {}\n",
            conditions.join("\n   OR ")
        );
        Ok((query, warnings))
    }
}

impl Relation {
    /// The condition that a row breaks it.
    fn broken(&self, language: Language, warnings: &mut Vec<Message>) -> Result<String, Error> {
        let rule = &self.inner.rule;
        let mut schema = rule.schema.clone();
        let actual = Expr::Input(schema.inputs.len());
        schema.inputs.push(self.target.clone());
        let mut code = |result: Expr| {
            let program: Program = rule.program.giving(&result);
            let schema = schema.clone();
            let (code, more) = export::code(language, [&graybox_core::Rule { schema, program }])?;
            for warning in more {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
            Ok::<_, Error>(format!("({})", code.trim_end()))
        };

        let expected = rule.program.result.clone();
        let mut parts = vec![match (&self.inner.within, rule.gives()) {
            (Some(within), _) => {
                let distance = Expr::Abs(Expr::sum([actual, expected.negative()]).into());
                code(Expr::compare(distance, Gt, Expr::number(within.clone())))?
            }
            (None, Type::Text | Type::Truth) => format!("{} <> {}", code(actual)?, code(expected)?),
            (None, _) => code(Expr::compare(actual, Ne, expected))?,
        }];
        // A test on a blank fails, which would count as an outcome.
        if rule.tests() > 0 {
            let own = rule.schema.inputs.len();
            let needed = (0..=own).filter(|&at| at == own || !self.inner.takes_blanks());
            let blankable = needed.filter(|&at| schema.inputs[at].kind != Kind::Text);
            let filled =
                Vec::from_iter(blankable.map(|at| Expr::IsBlank(Expr::Input(at).into()).negated()));
            if !filled.is_empty() {
                parts.push(code(Expr::all(filled))?);
            }
        }
        Ok(parts.join(" AND "))
    }
}
