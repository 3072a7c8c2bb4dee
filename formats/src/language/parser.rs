//! From tokens to a tree, by recursive descent. From the loosest to the tightest, the levels are: `if`, `||`, `&&`,
//! `not`, tests, sums, products, and signs and powers.

use graybox_core::Relation;
use graybox_core::expr::Constant;

use super::lexer::Token;
use super::tree::{Document, Form, Node, Position, Unit};
use crate::error::quoted;
use crate::print::text::words::{PLACES, RELATIONS, is_reserved};
use crate::{Fault, limits};

/// A power is written out as a product.
const HIGHEST_POWER: usize = 16;

/// In the singular.
const UNITS: [(&str, Unit); 8] = [
    ("second", Unit::Seconds(1)),
    ("minute", Unit::Seconds(60)),
    ("hour", Unit::Seconds(3600)),
    ("day", Unit::Days(1)),
    ("week", Unit::Days(7)),
    ("business day", Unit::BusinessDays),
    ("month", Unit::Months(1)),
    ("year", Unit::Months(12)),
];

const QUORUMS: [(&str, Relation); 3] = [
    ("at least", Relation::Ge),
    ("at most", Relation::Le),
    ("exactly", Relation::Eq),
];

pub(super) struct Parser {
    tokens: Vec<(Position, Token)>,
    next: usize,
    depth: usize,
    /// Without a head, `total = a + b` may be meant as a definition, so it is not read as a test.
    has_head: bool,
}

pub(super) fn parse(tokens: Vec<(Position, Token)>) -> Result<Document, Fault> {
    let mut parser = Parser {
        tokens,
        next: 0,
        depth: 0,
        has_head: false,
    };
    let mut steps = Vec::new();
    loop {
        let head = match parser.peek() {
            Token::Head(head) => Some(head.clone()),
            _ => None,
        };
        parser.has_head = head.is_some();
        parser.next += usize::from(head.is_some());
        let value = parser.expression()?;
        let is_closed = parser.skip_line_ends();
        match (head, parser.peek()) {
            (head, Token::End) => {
                return Ok(Document {
                    steps,
                    head,
                    result: value,
                });
            }
            (Some(head), next) if is_closed || matches!(next, Token::Head(_)) => {
                steps.push((head, value));
            }
            (None, Token::Head(_)) => {
                let fault = value.at.fault("this value has no name");
                return Err(fault.help("only the last one may go without `name :=`"));
            }
            _ => return Err(parser.expected("an operator")),
        }
    }
}

impl Parser {
    pub(super) fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> &Token {
        let token = self.tokens.get(self.next + count);
        token.map_or(&Token::End, |(_, token)| token)
    }

    pub(super) fn at(&self) -> Position {
        self.tokens[self.next].0
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = self.peek().described();
        self.at().fault(format!("expected {what}, found {found}"))
    }

    /// Takes a symbol, or some words that are separated by spaces, if they come next.
    pub(super) fn eat(&mut self, wanted: &str) -> bool {
        let is_next = |(count, wanted): (usize, &str)| match self.ahead(count) {
            Token::Word(word) => word == wanted,
            Token::Symbol(symbol) => *symbol == wanted,
            _ => false,
        };
        let is_found = wanted.split(' ').enumerate().all(is_next);
        if is_found {
            self.next += wanted.split(' ').count();
        }
        is_found
    }

    pub(super) fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        if self.eat(wanted) {
            Ok(())
        } else {
            Err(self.expected(&quoted(wanted)))
        }
    }

    /// Whether there was one.
    pub(super) fn skip_line_ends(&mut self) -> bool {
        let start = self.next;
        while self.eat(";") {}
        self.next > start
    }

    /// Runs `parse` one level further down.
    fn nested(&mut self, parse: fn(&mut Self) -> Result<Node, Fault>) -> Result<Node, Fault> {
        if self.depth == limits::PARENTHESES {
            let cause = format!("terms nested more than {} deep", limits::PARENTHESES);
            return Err(self.at().fault(cause));
        }
        self.depth += 1;
        let node = parse(self);
        self.depth -= 1;
        node
    }

    pub(super) fn expression(&mut self) -> Result<Node, Fault> {
        self.nested(Self::disjunction)
    }

    /// What follows the first `if` of a chain.
    fn chain(&mut self, at: Position) -> Result<Node, Fault> {
        let mut operands = Vec::new();
        loop {
            operands.push(self.expression()?);
            self.expect("then")?;
            operands.push(self.expression()?);
            self.expect("else")?;
            if !self.eat("if") {
                operands.push(self.expression()?);
                return Node::new(at, Form::If, operands);
            }
        }
    }

    fn disjunction(&mut self) -> Result<Node, Fault> {
        let mut operands = vec![self.conjunction()?];
        while self.eat("||") || self.eat("or") {
            operands.push(self.conjunction()?);
        }
        joined(Form::Any, operands)
    }

    fn conjunction(&mut self) -> Result<Node, Fault> {
        let mut operands = vec![self.test()?];
        while self.eat("&&") || self.eat("and") {
            operands.push(self.test()?);
        }
        joined(Form::All, operands)
    }

    fn test(&mut self) -> Result<Node, Fault> {
        let at = self.at();
        if self.eat("!") || self.eat("not") {
            let operand = self.nested(Self::test)?;
            return Node::new(at, Form::Not, vec![operand]);
        }
        let left = self.sum()?;
        self.test_of(left)
    }

    /// The test that `left` opens, or else `left` itself.
    fn test_of(&mut self, left: Node) -> Result<Node, Fault> {
        let at = self.at();
        if self.eat("is blank") {
            return Node::new(at, Form::IsBlank, vec![left]);
        }
        if self.eat("is not blank") {
            let blank = Node::new(at, Form::IsBlank, vec![left])?;
            return Node::new(at, Form::Not, vec![blank]);
        }
        for (words, inside) in [("in", true), ("not in", false)] {
            if self.eat(words) {
                let set = self.set()?;
                return Node::new(at, Form::Member { set, inside }, vec![left]);
            }
        }
        for (place, words) in PLACES {
            if self.eat(words) {
                let patterns = self.patterns()?;
                return Node::new(at, Form::Matches(place, patterns), vec![left]);
            }
        }
        self.comparisons(left)
    }

    /// `18 <= age < 65` is two comparisons.
    fn comparisons(&mut self, first: Node) -> Result<Node, Fault> {
        let mut comparisons = Vec::new();
        let mut left = first;
        let mut next = self.relation()?;
        while let Some((at, relation)) = next {
            let operands = vec![left, self.sum()?];
            next = self.relation()?;
            if next.is_none() {
                comparisons.push(Node::new(at, Form::Compare(relation), operands)?);
                return joined(Form::All, comparisons);
            }
            left = operands[1].clone();
            comparisons.push(Node::new(at, Form::Compare(relation), operands)?);
        }
        Ok(left)
    }

    fn relation(&mut self) -> Result<Option<(Position, Relation)>, Fault> {
        let at = self.at();
        if !self.eat("=") {
            let found = RELATIONS.into_iter().find(|(_, symbol)| self.eat(symbol));
            return Ok(found.map(|(relation, _)| (at, relation)));
        }
        if self.has_head {
            return Ok(Some((at, Relation::Eq)));
        }
        let fault = at.fault("`=` could define or compare");
        Err(fault.help("write `:=` to define, and `==` to compare"))
    }

    pub(super) fn constant(&mut self) -> Result<Constant, Fault> {
        let is_negative = self.eat("-");
        let constant = match self.peek() {
            Token::Constant(Constant::Number(number)) if is_negative => Constant::Number(-number),
            Token::Constant(constant) if !is_negative => constant.clone(),
            Token::Word(_) => return Err(self.expected("a value").help("text goes in quotes")),
            _ => return Err(self.expected("a value")),
        };
        self.next += 1;
        Ok(constant)
    }

    /// `{a, b}` or `(a, b)`, or one constant alone.
    fn set(&mut self) -> Result<Vec<Constant>, Fault> {
        let brackets = [("{", "}"), ("(", ")")];
        let Some((_, closing)) = brackets.into_iter().find(|(open, _)| self.eat(open)) else {
            return Ok(vec![self.constant()?]);
        };
        let mut set = Vec::new();
        loop {
            self.skip_line_ends();
            set.push(self.constant()?);
            self.skip_line_ends();
            if !self.eat(",") {
                self.expect(closing)?;
                return Ok(set);
            }
        }
    }

    fn patterns(&mut self) -> Result<Vec<String>, Fault> {
        let at = self.at();
        let pattern = |member| match member {
            Constant::Text(text) => Ok(text),
            _ => Err(at.fault("expected text in quotes")),
        };
        self.set()?.into_iter().map(pattern).collect()
    }

    fn sum(&mut self) -> Result<Node, Fault> {
        let mut operands = vec![self.term()?];
        loop {
            let at = self.at();
            if self.eat("+") {
                operands.push(self.term()?);
            } else if self.eat("-") {
                operands.push(Node::new(at, Form::Negative, vec![self.term()?])?);
            } else {
                return joined(Form::Sum, operands);
            }
        }
    }

    /// A leading minus covers the whole product, but stays inside a remainder: `-x mod 3` is never negative.
    fn term(&mut self) -> Result<Node, Fault> {
        let start = self.at();
        let mut is_negative = self.eat("-");
        let mut factors = vec![self.factor()?];
        loop {
            let at = self.at();
            if self.eat("*") {
                factors.push(self.factor()?);
            } else if self.eat("/") {
                let operands = vec![joined(Form::Product, factors)?, self.factor()?];
                factors = vec![Node::new(at, Form::Quotient, operands)?];
            } else if self.eat("mod") {
                let value = signed(start, std::mem::take(&mut is_negative), factors)?;
                factors = vec![Node::new(at, Form::Remainder, vec![value, self.factor()?])?];
            } else {
                return signed(start, is_negative, factors);
            }
        }
    }

    fn factor(&mut self) -> Result<Node, Fault> {
        let at = self.at();
        if self.eat("-") {
            return Node::new(at, Form::Negative, vec![self.nested(Self::factor)?]);
        }
        let base = self.atom()?;
        if self.eat("^") {
            return self.power(base);
        }
        match self.unit() {
            Some(unit) => Node::new(at, Form::Amount(unit), vec![base]),
            None => Ok(base),
        }
    }

    fn power(&mut self, base: Node) -> Result<Node, Fault> {
        let at = self.at();
        let exponent = match self.constant() {
            Ok(Constant::Number(number)) => number.as_int().and_then(|int| int.try_into().ok()),
            _ => None,
        };
        let Some(exponent @ 1..=HIGHEST_POWER) = exponent else {
            let cause = format!("an exponent must be a whole number from 1 to {HIGHEST_POWER}");
            return Err(at.fault(cause));
        };
        base.ensure_room_for(exponent)?;
        joined(Form::Product, vec![base; exponent])
    }

    fn unit(&mut self) -> Option<Unit> {
        if !matches!(self.peek(), Token::Word(_)) {
            return None;
        }
        let mut units = UNITS.into_iter();
        let found = units.find(|(name, _)| self.eat(name) || self.eat(&format!("{name}s")));
        found.map(|(_, unit)| unit)
    }

    fn atom(&mut self) -> Result<Node, Fault> {
        let at = self.at();
        if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            return Ok(inner);
        }
        if self.eat("if") {
            return self.chain(at);
        }
        if let Some(relation) = self.quorum_opening() {
            return self.quorum(at, relation);
        }
        let form = match self.peek() {
            Token::Constant(constant) => Form::Constant(constant.clone()),
            Token::Quoted(name) => Form::Name(name.clone()),
            Token::Word(name) if *self.ahead(1) == Token::Symbol("(") => Form::Call(name.clone()),
            Token::Word(name) if !is_reserved(name) => Form::Name(name.clone()),
            _ => return Err(self.expected("a value")),
        };
        self.next += 1;
        let Form::Call(name) = &form else {
            return Node::new(at, form, Vec::new());
        };
        let arguments = self.arguments()?;
        match name.as_str() {
            "table" => self.table(at, arguments),
            "brackets" => self.brackets(at, arguments),
            _ => Node::new(at, form, arguments),
        }
    }

    /// Takes `at least` or the like, unless that word is a name here.
    fn quorum_opening(&mut self) -> Option<Relation> {
        let start = self.next;
        let (_, relation) = QUORUMS.into_iter().find(|(words, _)| self.eat(words))?;
        if matches!(self.peek(), Token::Constant(_)) {
            return Some(relation);
        }
        self.next = start;
        None
    }

    fn quorum(&mut self, at: Position, relation: Relation) -> Result<Node, Fault> {
        let bound = Node::new(self.at(), Form::Constant(self.constant()?), Vec::new())?;
        self.expect("of")?;
        let count = Node::new(at, Form::Call("count".into()), self.arguments()?)?;
        Node::new(at, Form::Compare(relation), vec![count, bound])
    }

    /// One or more, in parentheses. A comma may follow the last.
    fn arguments(&mut self) -> Result<Vec<Node>, Fault> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        loop {
            let at = self.at();
            if matches!(self.ahead(1), Token::Constant(_)) && self.eat("step") {
                arguments.push(Node::new(at, Form::RoundingStep, vec![self.expression()?])?);
            } else {
                arguments.push(self.expression()?);
            }
            let goes_on = self.eat(",");
            if self.eat(")") {
                return Ok(arguments);
            }
            if !goes_on {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }
}

/// One operand stands for itself.
fn joined(form: Form, mut operands: Vec<Node>) -> Result<Node, Fault> {
    if operands.len() == 1 {
        return Ok(operands.remove(0));
    }
    Node::new(operands[0].at, form, operands)
}

fn signed(at: Position, is_negative: bool, factors: Vec<Node>) -> Result<Node, Fault> {
    let product = joined(Form::Product, factors)?;
    if is_negative {
        Node::new(at, Form::Negative, vec![product])
    } else {
        Ok(product)
    }
}
