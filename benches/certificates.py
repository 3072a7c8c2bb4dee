#!/usr/bin/env python3
"""Check an answer of `graybox solve --format json` with Z3, which shares no code with Graybox.

    graybox solve problem.smt2 --format json | benches/certificates.py problem.smt2

Reads SMT-LIB HORN, Z3's rules and SyGuS invariant problems that ask one question. Exits 1 unless `z3`, from the
PATH, confirms the model or every step of the derivation.
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

Term: TypeAlias = "str | list[Term]"
# A predicate, or None for false, and its arguments.
Fact: TypeAlias = tuple[str | None, list[Term]]
# What stands for a predicate with these arguments, where it occurs positively or not.
Atom: TypeAlias = Callable[[str, list[Term], bool], Term]

Z3_SECONDS = 120
TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[()]|[^\s()|";]+')
SIMPLE_SYMBOL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
SHARED_COMMANDS = {"declare-sort", "define-sort", "declare-datatype", "declare-datatypes"}


class Unconfirmed(Exception):
    """The certificate is wrong, or beyond this script or Z3."""


def parse(text: str) -> list[list[Term]]:
    stack: list[list[Term]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        elif not token.startswith(";"):
            stack[-1].append(token[1:-1] if SIMPLE_SYMBOL.fullmatch(token[1:-1]) and token[0] == "|" else token)
    return [command for command in stack[0] if isinstance(command, list)]


def show(term: Term) -> str:
    return term if isinstance(term, str) else "(" + " ".join(map(show, term)) + ")"


def name(symbol: Term) -> str:
    return show(symbol).strip("|")


def forall(binders: list[Term], body: Term) -> Term:
    return ["forall", binders, body] if binders else body


def call(function: Term, args: list[Term]) -> Term:
    return [function, *args] if args else function


class Problem:
    """Clauses as closed formulas, whatever the dialect."""

    def __init__(self, text: str) -> None:
        self.sorts: list[Term] = []
        self.definitions: list[Term] = []
        self.clauses: list[Term] = []
        self.predicates: dict[str, list[Term]] = {}
        self.variables: list[Term] = []
        for command in parse(text):
            self.read(command)

    def read(self, command: list[Term]) -> None:
        match command:
            case ["declare-fun", symbol, list(sorts), "Bool"] | ["declare-rel", symbol, list(sorts), *_]:
                self.predicates[name(symbol)] = sorts
            case ["synth-inv", symbol, list(binders), *_] | ["synth-fun", symbol, list(binders), "Bool"]:
                self.predicates[name(symbol)] = [binder[1] for binder in binders]
            case ["declare-var", symbol, sort]:
                self.variables.append([symbol, sort])
            case ["define-fun", *_]:
                self.definitions.append(command)
            case ["assert", clause]:
                self.clauses.append(clause)
            case ["rule" | "constraint", clause, *_]:
                self.clauses.append(forall(self.variables, clause))
            case ["query", str(symbol), *_] if name(symbol) in self.predicates:
                binders, args = self.binders(symbol, "x!")
                self.clauses.append(forall(binders, ["not", call(symbol, args)]))
            case ["query", goal, *_]:
                self.clauses.append(forall(self.variables, ["not", goal]))
            case ["inv-constraint", invariant, before, step, after]:
                (binders, old), (primed, new) = self.binders(invariant, "x!"), self.binders(invariant, "y!")
                holds = call(invariant, old)
                self.clauses += [
                    forall(binders, ["=>", call(before, old), holds]),
                    forall(binders + primed, ["=>", holds, call(step, old + new), call(invariant, new)]),
                    forall(binders, ["=>", holds, call(after, old)]),
                ]
            case [str(word), *_] if word in SHARED_COMMANDS:
                self.sorts.append(command)

    def binders(self, predicate: Term, prefix: str) -> tuple[list[Term], list[Term]]:
        sorts = self.predicates[name(predicate)]
        args: list[Term] = [f"{prefix}{at}" for at in range(len(sorts))]
        return [[arg, sort] for arg, sort in zip(args, sorts, strict=True)], args

    def rewritten(self, term: Term, is_positive: bool, atom: Atom, named: frozenset[str] = frozenset()) -> Term:
        """The formula with `atom` for each application of a predicate. A `let` that holds one is `named` twice."""

        def visit(part: Term, keeps_polarity: bool = True) -> Term:
            return self.rewritten(part, is_positive == keeps_polarity, atom, named)

        match term:
            case str(symbol) if name(symbol) in named:
                return f"|{name(symbol)} {is_positive}|"
            case str(symbol) if name(symbol) in self.predicates:
                return atom(name(symbol), [], is_positive)
            case [str(symbol), *args] if name(symbol) in self.predicates:
                return atom(name(symbol), args, is_positive)
            case ["not", inner]:
                return ["not", visit(inner, keeps_polarity=False)]
            case ["=>", *premises, conclusion]:
                return ["=>", *(visit(premise, keeps_polarity=False) for premise in premises), visit(conclusion)]
            case ["and" | "or" as connective, *parts]:
                return [connective, *map(visit, parts)]
            case ["forall" | "exists" as quantifier, binders, body]:
                return [quantifier, binders, visit(body)]
            case ["let", list(bindings), body]:
                plain: list[Term] = [binding for binding in bindings if visit(binding[1]) == binding[1]]
                twice = {name(binding[0]): binding[1] for binding in bindings if binding not in plain}
                for symbol, formula in twice.items():
                    plain += [[f"|{symbol} {is_positive == same}|", visit(formula, same)] for same in (True, False)]
                inside = named - {name(binding[0]) for binding in bindings} | set(twice)
                return ["let", plain, self.rewritten(body, is_positive, atom, inside)]
            case ["!", inner, *_]:
                return visit(inner)
        return term


def value(arg: bool | int | str) -> Term:
    text = json.dumps(arg) if isinstance(arg, bool) else str(arg)
    return ["-", text[1:]] if text.startswith("-") else text


def counterexamples(problem: Problem, premises: list[Fact], conclusion: Fact) -> Term:
    """False exactly if some clause leads from premises to the conclusion, or to false."""

    def atom(predicate: str, args: list[Term], is_positive: bool) -> Term:
        facts = [values for own, values in ([conclusion] if is_positive else premises) if own == predicate]
        cases: list[Term] = [["and", "true", *(["=", *pair] for pair in zip(args, row, strict=True))] for row in facts]
        is_listed: Term = ["or", "false", *cases]
        return ["not", is_listed] if is_positive else is_listed

    return ["and", "true", *(problem.rewritten(clause, True, atom) for clause in problem.clauses)]


def run_facts(start: Fact, step: dict[str, Any], laps: Term) -> Iterator[Fact]:
    """The facts of one lap of a long run, with both its ends, after `laps` others."""
    lap = [sum(map(int, column)) for column in zip(*step["cycle"], strict=True)]
    moves = [any(map(int, column)) for column in zip(*step["cycle"], strict=True)]
    offsets = [0] * len(lap)
    for stride in [offsets, *step["cycle"]]:
        offsets = [offset + int(by) for offset, by in zip(offsets, stride, strict=True)]
        columns = zip(start[1], moves, lap, offsets, strict=True)
        yield start[0], [["+", x, ["*", value(by), laps], value(at)] if moved else x for x, moved, by, at in columns]


def derivation_queries(problem: Problem, steps: list[dict[str, Any]]) -> Iterator[tuple[str, Term, str]]:
    """(what is claimed, a formula, what Z3 must say of it)"""
    facts: list[Fact] = []
    if not steps or steps[-1]["predicate"] is not None:
        raise Unconfirmed("the derivation does not end in false")
    for index, step in enumerate(steps):
        if not all(0 <= earlier < index for earlier in step["from"]):
            raise Unconfirmed(f"step {index} rests on a later one")
        premises = [facts[earlier] for earlier in step["from"]]
        facts.append((step["predicate"], list(map(value, step["args"]))))
        if "cycle" not in step:
            yield f"step {index}", ["not", counterexamples(problem, premises, facts[-1])], "sat"
            continue
        lap, end = list(run_facts(premises[0], step, "k!")), next(run_facts(premises[0], step, value(step["repeat"])))
        if end[0] != step["predicate"] or int(step["repeat"]) < 1:
            raise Unconfirmed(f"step {index} is no run")
        ends: list[Term] = [["=", *pair] for pair in zip(end[1], facts[-1][1], strict=True)]
        yield f"the end of step {index}", ["not", ["and", "true", *ends]], "unsat"
        for before, after in pairwise(lap):
            within: Term = ["and", ["<=", "0", "k!"], ["<", "k!", value(step["repeat"])]]
            yield f"each lap of step {index}", ["and", within, counterexamples(problem, [before], after)], "unsat"


def check(text: str, answer: dict[str, Any]) -> None:
    """Raises Unconfirmed unless Z3 confirms the certificate."""
    problem = Problem(text)
    script = [*map(show, problem.sorts), "(declare-const k! Int)"]
    if answer["verdict"] == "safe":
        model = parse(answer["model"])
        if any(command[0] != "define-fun" for command in model):
            raise Unconfirmed("the model has more than definitions")
        script += map(show, model)
        claims = enumerate(problem.clauses, 1)
        queries: list[tuple[str, Term, str]] = [(f"clause {at}", ["not", clause], "unsat") for at, clause in claims]
    elif answer["verdict"] == "unsafe":
        queries = list(derivation_queries(problem, answer["derivation"]))
    else:
        raise Unconfirmed("there is no certificate")
    script += map(show, problem.definitions)
    for _, formula, _ in queries:
        script.append(f"(push) (assert {show(formula)}) (check-sat-using (then simplify qe-light smt)) (pop)")
    command = ["z3", "-in", f"-T:{Z3_SECONDS}"]
    done = subprocess.run(command, input="\n".join(script), capture_output=True, text=True, check=False)
    replies = done.stdout.splitlines() + ["nothing"] * len(queries)
    for (claim, _, expected), reply in zip(queries, replies, strict=False):
        if reply != expected:
            raise Unconfirmed(f"of {claim}, Z3 says {reply}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problem", type=Path)
    try:
        check(parser.parse_args().problem.read_text(), json.load(sys.stdin))
    except (Unconfirmed, OSError, json.JSONDecodeError) as error:
        print(error, file=sys.stderr)
        return 1
    print("confirmed")
    return 0


# Terms nest deeply.
sys.setrecursionlimit(100_000)

if __name__ == "__main__":
    sys.exit(main())
