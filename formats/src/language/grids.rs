//! Parses the rows of `table` and `brackets`.

use graybox_core::Decimal;
use graybox_core::expr::{Bracket, Case, Constant};

use super::lexer::Token;
use super::parser::Parser;
use super::tree::{Form, Node, Position};
use crate::Fault;

impl Parser {
    /// What follows `table(keys)`.
    pub(super) fn table(&mut self, at: Position, keys: Vec<Node>) -> Result<Node, Fault> {
        if keys.len() > 2 {
            return Err(at.fault("a table has one key or two"));
        }
        self.open_rows()?;
        let mut columns = Vec::new();
        if keys.len() == 2 {
            if *self.peek() != Token::Symbol("|") {
                return Err(
                    self.expected("a first row with `|` before each case of the second key")
                );
            }
            while self.eat("|") {
                columns.push(self.case(columns.last())?);
            }
            self.close_row()?;
        }

        let width = columns.len().max(1);
        let mut rows = Vec::new();
        let mut operands = keys;
        while !self.eat("}") {
            rows.push(self.case(rows.last())?);
            for _ in 0..width {
                self.expect("|")?;
                operands.push(self.expression()?);
            }
            self.close_row()?;
        }
        if rows.is_empty() {
            return Err(at.fault("the table has no row"));
        }
        let mut axes = vec![rows, columns];
        axes.retain(|cases| !cases.is_empty());
        Node::new(at, Form::Table(axes), operands)
    }

    /// What follows `brackets(amount)`.
    pub(super) fn brackets(&mut self, at: Position, amount: Vec<Node>) -> Result<Node, Fault> {
        if amount.len() != 1 {
            return Err(at.fault("`brackets` takes one amount"));
        }
        self.open_rows()?;
        let mut brackets = Vec::new();
        while !self.eat("}") {
            self.expect("above")?;
            let from = self.number()?;
            self.expect("|")?;
            let rate = self.number()?;
            brackets.push(Bracket { from, rate });
            self.close_row()?;
        }
        Node::new(at, Form::Brackets(brackets), amount)
    }

    fn open_rows(&mut self) -> Result<(), Fault> {
        self.expect("{")?;
        self.skip_line_ends();
        Ok(())
    }

    fn close_row(&mut self) -> Result<(), Fault> {
        if self.skip_line_ends() || *self.peek() == Token::Symbol("}") {
            Ok(())
        } else {
            Err(self.expected("the end of the row"))
        }
    }

    fn number(&mut self) -> Result<Decimal, Fault> {
        let fault = self.expected("a number");
        match self.constant() {
            Ok(Constant::Number(number)) => Ok(number),
            _ => Err(fault),
        }
    }

    fn case(&mut self, previous: Option<&Case>) -> Result<Case, Fault> {
        let at = self.at();
        if self.eat("else") {
            return Ok(Case::Otherwise);
        }
        if self.eat("<") {
            return self.constant().map(Case::Below);
        }
        if self.eat("<=") {
            return self.constant().map(Case::UpTo);
        }
        let opposite = if self.eat(">=") {
            Case::Below(self.constant()?)
        } else if self.eat(">") {
            Case::UpTo(self.constant()?)
        } else {
            let mut set = vec![self.constant()?];
            while self.eat(",") {
                set.push(self.constant()?);
            }
            return Ok(Case::OneOf(set));
        };
        // `>= 65` after `< 65` takes all that is left.
        if previous == Some(&opposite) {
            return Ok(Case::Otherwise);
        }
        let fault = at.fault("a band is given by its upper end");
        Err(fault
            .help("list the bands from the lowest up, as `< 25` or `<= 25`, and end with `else`"))
    }
}
