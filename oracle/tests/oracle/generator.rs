//! Random programs that terminate. They are built by type, and then lose some of their parentheses, so that
//! precedence decides what they mean and whether they are well typed at all.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Unit,
    Pair(Box<Type>, Box<Type>),
    Arrow(Box<Type>, Box<Type>),
}

pub struct Generator {
    random: StdRng,
    /// Atomic expressions that are in scope: variables and recursive calls.
    scope: Vec<(String, Type)>,
    names: usize,
    /// Whether to use holes, overflow and missing parentheses.
    is_wild: bool,
}

impl Generator {
    pub fn new(seed: u64, is_wild: bool) -> Self {
        let scope = vec![("a".into(), Type::Int), ("b".into(), Type::Int)];
        Self { random: StdRng::seed_from_u64(seed), scope, names: 0, is_wild }
    }

    fn pick<'a>(&mut self, words: &'a str) -> &'a str {
        let words: Vec<_> = words.split(' ').collect();
        words[self.random.random_range(0..words.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn any_type(&mut self, functions: bool) -> Type {
        match self.random.random_range(0..12) {
            0 | 1 => Type::Pair(self.any_type(functions).into(), self.any_type(functions).into()),
            2 | 3 if functions => Type::Arrow(self.any_type(true).into(), self.any_type(true).into()),
            4 | 5 => Type::Bool,
            6 => Type::Unit,
            _ => Type::Int,
        }
    }

    /// A pattern whose variables enter the scope.
    fn pattern(&mut self, of: &Type) -> String {
        match of {
            Type::Pair(left, right) if self.random.random() => {
                format!("({}, {})", self.pattern(left), self.pattern(right))
            }
            Type::Unit if self.random.random() => self.pick("() _").into(),
            _ => {
                let name = self.name();
                self.scope.push((name.clone(), of.clone()));
                if *of == Type::Int && self.random.random_ratio(1, 5) {
                    format!("({name} : int)")
                } else {
                    name
                }
            }
        }
    }

    /// An expression over the integers `a` and `b`.
    pub fn expression(&mut self, of: &Type, depth: u32) -> String {
        let known: Vec<_> = self.scope.iter().filter(|(_, other)| other == of).collect();
        if !known.is_empty() && self.random.random_ratio(if depth == 0 { 4 } else { 1 }, 6) {
            return known[known.len() - 1 - self.random.random_range(0..known.len().min(4))].0.clone();
        }
        let outer = self.scope.len();
        let text = if depth > 0 && self.random.random() {
            self.control(of, depth - 1)
        } else {
            self.specific(of, depth)
        };
        self.scope.truncate(outer);
        let is_operator = !text.contains(';') && matches!(of, Type::Int | Type::Bool);
        match self.random.random_range(0..40) {
            0 if self.is_wild => text,
            1..=4 if self.is_wild && is_operator => text,
            5 => format!("begin {text} end"),
            _ => format!("({text})"),
        }
    }

    /// The constructs that can have any type.
    fn control(&mut self, of: &Type, depth: u32) -> String {
        let (first, second) = (self.any_type(true), self.any_type(true));
        let arrow = |from: &Type, to: &Type| Type::Arrow(from.clone().into(), to.clone().into());
        let choice = self.random.random_range(0..9);
        let mut part = |of: &Type| self.expression(of, depth);
        match choice {
            0 => format!("if {} then {} else {}", part(&Type::Bool), part(of), part(of)),
            1 => format!("{}; {}", part(&Type::Unit), part(of)),
            2 => format!("{} {}", part(&arrow(&first, of)), part(&first)),
            3 => format!("{} {} {}", part(&arrow(&first, &arrow(&second, of))), part(&first), part(&second)),
            4 => format!("fst {}", part(&Type::Pair(of.clone().into(), first.into()))),
            5 | 6 => {
                let value = part(&first);
                format!("let {} = {value} in {}", self.pattern(&first), self.expression(of, depth))
            }
            7 => {
                let (one, two) = (part(&first), part(&second));
                let (left, right) = (self.pattern(&first), self.pattern(&second));
                format!("let {left} = {one} and {right} = {two} in {}", self.expression(of, depth))
            }
            _ => self.recursion(of, &first, depth),
        }
    }

    /// One function or two that call each other, on a counter that falls.
    fn recursion(&mut self, of: &Type, carried: &Type, depth: u32) -> String {
        let (count, start) = (self.expression(&Type::Int, depth), self.expression(carried, depth));
        let names: Vec<_> = (0..self.random.random_range(1..=2)).map(|_| self.name()).collect();
        let mut definitions = Vec::new();
        for (name, callee) in names.iter().zip(names.iter().rev()) {
            let (outer, counter) = (self.scope.len(), self.name());
            self.scope.push((counter.clone(), Type::Int));
            let (param, base) = (self.pattern(carried), self.expression(of, depth));
            let call = format!("({callee} ({counter} - 1) ({}))", self.expression(carried, depth));
            self.scope.push((call.clone(), of.clone()));
            let step = if self.random.random() { call } else { self.expression(of, depth.max(1)) };
            definitions
                .push(format!("{name} {counter} {param} = if {counter} <= 0 then ({base}) else ({step})"));
            self.scope.truncate(outer);
        }
        format!("let rec {} in ({} (({count}) mod 4) ({start}))", definitions.join(" and "), names[0])
    }

    fn specific(&mut self, of: &Type, depth: u32) -> String {
        let (inner, choice, is_wild) =
            (depth.saturating_sub(1), self.random.random_range(0..10), self.is_wild);
        let mut infix = |operators: &str, of: &Type| {
            format!("{} {} {}", self.expression(of, inner), self.pick(operators), self.expression(of, inner))
        };
        match (of, choice) {
            (Type::Pair(left, right), _) => {
                format!("{}, {}", self.expression(left, inner), self.expression(right, inner))
            }
            (Type::Arrow(from, to), 0..5) if let Type::Arrow(next, result) = &**to => {
                format!(
                    "fun {} {} -> {}",
                    self.pattern(from),
                    self.pattern(next),
                    self.expression(result, inner)
                )
            }
            (Type::Arrow(from, to), _) => {
                format!("fun {} -> {}", self.pattern(from), self.expression(to, inner))
            }
            (Type::Int, 0) if depth == 0 && is_wild => {
                self.pick("max_int min_int 0x7fff_ffff_ffff 3037000500").into()
            }
            (Type::Int, _) if depth == 0 => self.pick("1 2 3 5 7 12 -1 -3 -4").into(),
            (Type::Bool, _) if depth == 0 => self.pick("true false").into(),
            (Type::Unit, _) if depth == 0 => "()".into(),
            (Type::Int, 0..4) => infix("+ -", of),
            (Type::Int, 4..7) if is_wild => self.product(inner),
            (Type::Int, 4..7) => format!(
                "{} {} ({})",
                self.expression(of, inner),
                self.pick("* / mod"),
                self.pick("2 3 -2 -5")
            ),
            (Type::Int, 7) => format!("{} {}", self.pick("- - abs succ pred"), self.expression(of, inner)),
            (Type::Int, _) => {
                format!(
                    "{} {} {}",
                    self.pick("min max (+) (-)"),
                    self.expression(of, inner),
                    self.expression(of, inner)
                )
            }
            (Type::Bool, 0..3) => infix("&& ||", of),
            (Type::Bool, 3) => format!("not {}", self.expression(of, inner)),
            (Type::Bool, 4..7) if is_wild => format!("ask {}", self.expression(&Type::Int, inner)),
            (Type::Bool, _) => {
                let side = self.any_type(false);
                let relation = self.pick("= <> < <= > >=");
                format!("{} {relation} {}", self.expression(&side, inner), self.expression(&side, inner))
            }
            (Type::Unit, 0) if self.is_wild => format!("assert {}", self.expression(&Type::Bool, inner)),
            (Type::Unit, 1..4) => {
                format!("if {} then {}", self.expression(&Type::Bool, inner), self.expression(of, inner))
            }
            (Type::Unit, _) => format!("ignore {}", self.expression(&Type::Bool, depth)),
        }
    }

    fn product(&mut self, depth: u32) -> String {
        let (left, right) = (self.expression(&Type::Int, depth), self.expression(&Type::Int, depth));
        format!("see {left} {} see {right}", self.pick("* * / mod"))
    }
}
