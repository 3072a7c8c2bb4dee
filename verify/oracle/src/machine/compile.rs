//! From the core language to instructions.

use rustc_hash::FxHashMap;

use super::code::{Code, Function, Op};
use crate::program::{Bindings, Node, NodeId, Primitive, Program, Variable};

struct Compiler<'a> {
    program: &'a Program,
    code: Code,
    /// The slots of the top-level variables.
    globals: FxHashMap<Variable, u32>,
    /// The instruction that reads each other variable of the function being compiled.
    places: FxHashMap<Variable, Op>,
    /// The variables in each function's closure.
    captured: FxHashMap<NodeId, Vec<Variable>>,
    /// The values in the current frame.
    height: u32,
    /// Each function, and the recursive group that it belongs to.
    bodies: Vec<(NodeId, &'a [(Variable, NodeId)])>,
}

pub(crate) fn compile(program: &Program) -> Code {
    let code = Default::default();
    let globals = Default::default();
    let places = Default::default();
    let captured = Default::default();
    let bodies = Default::default();
    let mut compiler = Compiler {
        program,
        code,
        globals,
        places,
        captured,
        height: 0,
        bodies,
    };
    for item in &program.items {
        compiler.bind(item);
        for (variable, place) in compiler.places.drain() {
            if let Op::Local(slot) = place {
                compiler.globals.insert(variable, slot);
            }
        }
    }
    compiler.code.ops.push(Op::Halt);
    compiler.code.driver = compiler.here();
    let main = compiler.place(program.interface.main);
    let args = program.interface.inputs.len() as u32;
    compiler.code.ops.extend(
        [main]
            .into_iter()
            .chain((args > 0).then_some(Op::Apply { args, tail: false })),
    );
    compiler.code.ops.push(Op::Halt);
    while let Some(&(function, siblings)) = compiler.bodies.get(compiler.code.functions.len()) {
        compiler.function(function, siblings);
    }
    Code {
        inputs: program.interface.inputs.clone(),
        messages: program.messages,
        ..compiler.code
    }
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

    /// Leaves room for an instruction that pops `popped` values and whose target is not known yet.
    fn reserve(&mut self, popped: usize) -> usize {
        self.emit(Op::Halt, popped, 0);
        self.code.ops.len() - 1
    }

    fn place(&self, variable: Variable) -> Op {
        self.places
            .get(&variable)
            .copied()
            .unwrap_or_else(|| Op::Global(self.globals[&variable]))
    }

    fn function(&mut self, id: NodeId, siblings: &[(Variable, NodeId)]) {
        let (params, body) = self.program.function(id);
        let entry = self.here();
        let arity = params.len() as u32;
        self.height = arity;
        self.places = self.captured[&id]
            .iter()
            .copied()
            .zip((0..).map(Op::Captured))
            .collect();
        self.places
            .extend(params.iter().copied().zip((0..arity).rev().map(Op::Local)));
        self.expr(body, true);
        self.emit(Op::Return, 1, 0);
        let remembered = !siblings.is_empty() && self.mentions(body, siblings) > 1;
        self.code.functions.push(Function {
            entry,
            arity,
            cost: self.here() - entry,
            remembered,
        });
    }

    /// The most mentions of `group` on one way through `id`.
    fn mentions(&self, id: NodeId, group: &[(Variable, NodeId)]) -> usize {
        let of = |child: NodeId| self.mentions(child, group);
        match &self.program.nodes[id] {
            Node::Variable(variable) => group.iter().filter(|(name, _)| name == variable).count(),
            Node::If(condition, yes, no) => of(*condition) + of(*yes).max(of(*no)),
            other => other.children().into_iter().map(of).sum(),
        }
    }

    fn bind(&mut self, bindings: &'a Bindings) {
        if bindings.recursive {
            self.places.extend(
                bindings
                    .all
                    .iter()
                    .map(|(name, _)| *name)
                    .zip((self.height..).map(Op::Local)),
            );
            return self.closures(
                bindings.all.iter().map(|(_, function)| *function).collect(),
                &bindings.all,
            );
        }
        for &(variable, value) in &bindings.all {
            self.expr(value, false);
            self.places.insert(variable, Op::Local(self.height - 1));
        }
    }

    fn closures(&mut self, functions: Vec<NodeId>, siblings: &'a [(Variable, NodeId)]) {
        let first = self.height;
        for &id in &functions {
            // What earlier top-level definitions bind needs no capture.
            let mut captures = self.program.captures[&id].clone();
            captures.retain(|variable| self.places.contains_key(variable));
            self.emit(
                Op::Closure {
                    function: self.bodies.len() as u32,
                    captures: captures.len() as u32,
                },
                0,
                1,
            );
            self.bodies.push((id, siblings));
            self.captured.insert(id, captures);
        }
        for (slot, id) in (first..).zip(functions) {
            for (index, variable) in (0..).zip(self.captured[&id].clone()) {
                self.code
                    .ops
                    .extend([self.place(variable), Op::Capture { slot, index }]);
            }
        }
    }

    fn push_reversed(&mut self, parts: &[NodeId]) {
        parts.iter().rev().for_each(|&part| self.expr(part, false));
    }

    /// Pushes the value of a node. `tail` says that the function returns it.
    fn expr(&mut self, id: NodeId, tail: bool) {
        match &self.program.nodes[id] {
            Node::Int(value) => self.emit(Op::Int(*value), 0, 1),
            Node::Bool(value) => self.emit(Op::Int((*value).into()), 0, 1),
            Node::Variable(variable) => self.emit(self.place(*variable), 0, 1),
            Node::Primitive(primitive, args) => self.primitive(*primitive, args),
            Node::If(condition, yes, no) => {
                self.expr(*condition, false);
                let branch = self.reserve(1);
                self.expr(*yes, tail);
                let exit = self.reserve(1);
                let otherwise = self.here();
                self.expr(*no, tail);
                self.code.ops[exit] = if tail {
                    Op::Return
                } else {
                    Op::Jump(self.here())
                };
                self.emit(if tail { Op::Return } else { Op::Join }, 0, 0);
                self.code.ops[branch] = Op::Branch {
                    otherwise,
                    join: self.here(),
                };
            }
            Node::Sequence(parts) => {
                for (index, &part) in parts.iter().enumerate() {
                    if index > 0 {
                        self.emit(Op::Pop, 1, 0);
                    }
                    self.expr(part, tail && index + 1 == parts.len());
                }
            }
            Node::Fun(..) => self.closures(vec![id], &[]),
            Node::Apply(function, args) => {
                self.push_reversed(args);
                self.expr(*function, false);
                self.emit(
                    Op::Apply {
                        args: args.len() as u32,
                        tail,
                    },
                    args.len() + 1,
                    1,
                );
            }
            Node::Let(bindings, body) => {
                self.bind(bindings);
                self.expr(*body, tail);
                self.emit(Op::Slide(bindings.all.len() as u32), bindings.all.len(), 0);
            }
            Node::Try(body, variable, handler) => {
                let start = self.reserve(0);
                self.expr(*body, false);
                self.emit(Op::EndTry, 0, 0);
                // The handler finds the exception where the body leaves its value.
                let exit = self.reserve(0);
                self.code.ops[start] = Op::Try(self.here());
                self.places.insert(*variable, Op::Local(self.height - 1));
                self.expr(*handler, tail);
                self.emit(Op::Slide(1), 1, 0);
                self.code.ops[exit] = Op::Jump(self.here());
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive, args: &[NodeId]) {
        let Primitive::Binary(operator) = primitive else {
            self.push_reversed(args);
            return self.emit(Op::Primitive(primitive, args.len() as u32), args.len(), 1);
        };
        if let Node::Int(right) = self.program.nodes[args[1]] {
            self.expr(args[0], false);
            return self.emit(Op::BinaryWith(operator, right), 1, 1);
        }
        self.push_reversed(args);
        self.emit(Op::Binary(operator), 2, 1);
    }
}
