//! From the tree to instructions.

use rustc_hash::FxHashMap;

use super::code::{Code, Function, Op};
use crate::program::Program;
use crate::syntax::{Expr, ExprId, Group, Pattern, PatternId};
use crate::typing::Target;

struct Compiler<'a> {
    program: &'a Program,
    code: Code,
    /// The slots of the top-level variables.
    globals: FxHashMap<PatternId, u32>,
    /// The instruction that reads each other variable of the function being compiled.
    places: FxHashMap<PatternId, Op>,
    /// The variables in each function's closure.
    captured: FxHashMap<ExprId, Vec<PatternId>>,
    /// The values in the current frame.
    height: u32,
    /// The body of each function after the holes', and the recursive group that it belongs to.
    bodies: Vec<(ExprId, &'a [(PatternId, ExprId)])>,
}

/// Function `i` stands for hole `i`, where that is passed around instead of called.
pub(crate) fn compile(program: &Program) -> Code {
    let (code, globals, places, captured, bodies) = Default::default();
    let mut compiler = Compiler { program, code, globals, places, captured, height: 0, bodies };
    for item in &program.ast.items {
        compiler.group(item);
        for (variable, place) in compiler.places.drain() {
            if let Op::Local(slot) = place {
                compiler.globals.insert(variable, slot);
            }
        }
    }
    compiler.code.ops.push(Op::Halt);
    compiler.code.driver = compiler.here();
    let (main, args) = (compiler.place(program.interface.main), program.interface.inputs.len() as u32);
    compiler.code.ops.extend([main].into_iter().chain((args > 0).then_some(Op::Apply { args, tail: false })));
    compiler.code.ops.push(Op::Halt);
    for (hole, found) in (0..).zip(&program.interface.holes) {
        let (entry, arity) = (compiler.here(), found.params.len() as u32);
        compiler.code.ops.extend([Op::Ask { hole, args: arity }, Op::Return]);
        compiler.code.functions.push(Function { entry, arity, cost: 2, remembered: false });
    }
    let mut done = 0;
    while let Some(&(function, siblings)) = compiler.bodies.get(done) {
        compiler.function(function, siblings);
        done += 1;
    }
    Code { inputs: program.interface.inputs.clone(), ..compiler.code }
}

impl<'a> Compiler<'a> {
    fn here(&self) -> u32 {
        self.code.ops.len() as u32
    }

    /// Adds an instruction that pops `popped` values and pushes `pushed`.
    fn emit(&mut self, op: Op, popped: usize, pushed: u32) {
        self.code.ops.push(op);
        self.height = self.height - popped as u32 + pushed;
    }

    fn place(&self, variable: PatternId) -> Op {
        self.places.get(&variable).copied().unwrap_or_else(|| Op::Global(self.globals[&variable]))
    }

    /// Those that earlier top-level definitions bind need no capture.
    fn captures(&self, function: ExprId) -> Vec<PatternId> {
        let all = self.program.captures[&function].iter().copied();
        all.filter(|variable| self.places.contains_key(variable)).collect()
    }

    fn function(&mut self, id: ExprId, siblings: &[(PatternId, ExprId)]) {
        let Expr::Fun(params, body) = self.program.ast.expr(id) else { return };
        let (entry, arity) = (self.here(), params.len() as u32);
        self.height = arity;
        self.places = self.captured[&id].iter().copied().zip((0..).map(Op::Captured)).collect();
        params.iter().zip((0..arity).rev()).for_each(|(&param, slot)| self.bind(param, slot));
        self.expr(*body, true);
        self.emit(Op::Return, 1, 0);
        let remembered = self.mentions(*body, siblings) > 1;
        self.code.functions.push(Function { entry, arity, cost: self.here() - entry, remembered });
    }

    fn mentions(&self, id: ExprId, group: &[(PatternId, ExprId)]) -> usize {
        match self.program.interface.targets.get(&id) {
            _ if group.is_empty() => 0,
            Some(target) => group.iter().filter(|(name, _)| *target == Target::Variable(*name)).count(),
            None => self.program.ast.expr(id).children().into_iter().map(|c| self.mentions(c, group)).sum(),
        }
    }

    /// Matches the value in `slot`, pushing the fields of tuples.
    fn bind(&mut self, pattern: PatternId, slot: u32) {
        match self.program.ast.pattern(pattern) {
            Pattern::Name(_) => drop(self.places.insert(pattern, Op::Local(slot))),
            Pattern::Any | Pattern::Unit => {}
            Pattern::Tuple(parts) => {
                for (index, &part) in (0..).zip(parts) {
                    self.emit(Op::Field { slot, index }, 0, 1);
                    self.bind(part, self.height - 1);
                }
            }
        }
    }

    fn group(&mut self, group: &'a Group) {
        if group.recursive {
            let slots = group.bindings.iter().zip(self.height..);
            slots.for_each(|(&(name, _), slot)| self.bind(name, slot));
            return self
                .closures(group.bindings.iter().map(|(_, function)| *function).collect(), &group.bindings);
        }
        for &(pattern, value) in &group.bindings {
            self.expr(value, false);
            self.bind(pattern, self.height - 1);
        }
    }

    fn closures(&mut self, functions: Vec<ExprId>, siblings: &'a [(PatternId, ExprId)]) {
        let first = self.height;
        for &id in &functions {
            let function = (self.program.interface.holes.len() + self.bodies.len()) as u32;
            self.bodies.push((id, siblings));
            let captures = self.captures(id);
            self.emit(Op::Closure { function, captures: captures.len() as u32 }, 0, 1);
            self.captured.insert(id, captures);
        }
        for (slot, id) in (first..).zip(functions) {
            for (index, variable) in (0..).zip(self.captured[&id].clone()) {
                self.code.ops.extend([self.place(variable), Op::Capture { slot, index }]);
            }
        }
    }

    fn push_reversed(&mut self, parts: &[ExprId]) {
        parts.iter().rev().for_each(|&part| self.expr(part, false));
    }

    /// Pushes the value of an expression. `tail` says that the function returns it.
    fn expr(&mut self, id: ExprId, tail: bool) {
        let interface = &self.program.interface;
        let arity = |hole: usize| interface.holes[hole].params.len();
        match self.program.ast.expr(id) {
            Expr::Int(value) => self.emit(Op::Int(*value), 0, 1),
            Expr::Bool(value) => self.emit(Op::Int((*value).into()), 0, 1),
            Expr::Unit => self.emit(Op::Tuple(0), 0, 1),
            Expr::Name(_) => {
                let op = match interface.targets[&id] {
                    Target::Variable(variable) => self.place(variable),
                    Target::Hole(hole) if arity(hole) == 0 => Op::Ask { hole: hole as u32, args: 0 },
                    Target::Hole(hole) => Op::Closure { function: hole as u32, captures: 0 },
                };
                self.emit(op, 0, 1);
            }
            Expr::Tuple(parts) => {
                self.push_reversed(parts);
                self.emit(Op::Tuple(parts.len() as u32), parts.len(), 1);
            }
            Expr::Binary(operator, left, right) => {
                self.push_reversed(&[*left, *right]);
                self.emit(Op::Binary(*operator), 2, 1);
            }
            Expr::If(condition, yes, no) => {
                self.expr(*condition, false);
                let branch = self.code.ops.len();
                self.emit(Op::Halt, 1, 0);
                self.expr(*yes, tail);
                self.emit(Op::Return, 1, 0);
                let otherwise = self.here();
                self.expr(*no, tail);
                if !tail {
                    self.code.ops[otherwise as usize - 1] = Op::Jump(self.here());
                }
                self.emit(if tail { Op::Return } else { Op::Join }, 0, 0);
                self.code.ops[branch] = Op::Branch { otherwise, join: self.here() };
            }
            Expr::Sequence(parts) => {
                for (index, &part) in parts.iter().enumerate() {
                    if index > 0 {
                        self.emit(Op::Pop, 1, 0);
                    }
                    self.expr(part, tail && index + 1 == parts.len());
                }
            }
            Expr::Assert(condition) => {
                self.expr(*condition, false);
                self.emit(Op::Assert, 1, 1);
            }
            Expr::Fun(..) => self.closures(vec![id], &[]),
            Expr::Apply(function, args) => {
                self.push_reversed(args);
                if let Some(&Target::Hole(hole)) = interface.targets.get(function)
                    && arity(hole) == args.len()
                {
                    return self.emit(Op::Ask { hole: hole as u32, args: args.len() as u32 }, args.len(), 1);
                }
                self.expr(*function, false);
                self.emit(Op::Apply { args: args.len() as u32, tail }, args.len() + 1, 1);
            }
            Expr::Let(group, body) => {
                let before = self.height;
                self.group(group);
                let bound = self.height - before;
                self.expr(*body, tail);
                self.emit(Op::Slide(bound), bound as usize, 0);
            }
        }
    }
}
