//! What the search hands over.

use graybox_core::Formula;
use graybox_core::expr::{Arguments, Constant, Expr, Program};

/// A number with cases. The conditions stand apart, as the Boolean learner's formulas, so that a caller can rework
/// them as it does its other formulas.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piecewise {
    /// Its inputs are the arguments. Each `if` tests a [step](Expr::Step), which stands for one of the `conditions`.
    pub value: Expr,
    /// Over the same arguments.
    pub conditions: Vec<Formula>,
}

impl Piecewise {
    /// The program over what the `arguments` stand for, without the cases that constant conditions rule out.
    pub fn program(&self, arguments: &Arguments<'_>) -> Program {
        let mut result = self.value.clone();
        result.rewrite(&mut |node| match node {
            Expr::Input(arg) => *node = arguments.argument(*arg),
            Expr::Step(position) => *node = arguments.formula(&self.conditions[*position]),
            Expr::If {
                condition,
                then,
                otherwise,
            } => {
                if let Expr::Constant(Constant::Truth(holds)) = **condition {
                    let taken = if holds { then } else { otherwise };
                    *node = (**taken).clone();
                }
            }
            Expr::Sum(summands) => *node = Expr::sum(std::mem::take(summands)),
            _ => {}
        });
        result.into()
    }

    /// The program whose inputs are the arguments themselves, of which there are `arity`.
    pub fn on_arguments(&self, arity: usize) -> Program {
        let inputs = (0..arity).map(Expr::Input).collect();
        self.program(&Arguments::new(&[], inputs))
    }
}
