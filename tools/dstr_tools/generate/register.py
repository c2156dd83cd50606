"""Share viper's one spare register among a kernel's integers.

Viper keeps only its first two parameters in registers, and an operand on the stack costs up to
four instructions more. If the second parameter is named `register`, it takes the place of one
variable at a time, wherever that saves most.
"""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field

REGISTER = "register"
_TURNS, _BRANCH = 8.0, 0.5  # how often a loop's body and a branch are guessed to run


@dataclass
class _Plan:
    saving: float = 0
    loans: list[tuple[str, list[ast.stmt]]] = field(default_factory=list)

    def __add__(self, other: "_Plan") -> "_Plan":
        return _Plan(self.saving + other.saving, self.loans + other.loans)


def lend_register(body: list[ast.stmt], pointers: set[str]) -> None:
    """Rename in place. No node of `body` may have two parents."""
    live_after: dict[ast.stmt, set[str]] = {}
    _live_before(body, set(), (set(), set()), live_after)
    for name, statements in _best(body, pointers, live_after).loans:
        first, *rest = statements
        assert isinstance(first, ast.Assign)
        first.targets = [ast.Name(REGISTER)]
        first.type_comment = name
        for node in (node for statement in rest for node in ast.walk(statement)):
            if isinstance(node, ast.Name) and node.id == name:
                node.id = REGISTER


def _names(node: ast.AST | None) -> list[str]:
    return [n.id for n in ast.walk(node) if isinstance(n, ast.Name)] if node else []


def _live_before(
    block: list[ast.stmt],
    live: set[str],
    loop: tuple[set[str], set[str]],
    live_after: dict[ast.stmt, set[str]],
) -> set[str]:
    """The names whose value may yet be read. `loop` has those at a break and at a continue."""
    for statement in reversed(block):
        live_after[statement] = live
        match statement:
            case ast.Assign([ast.Name(name)], value):
                live = (live - {name}).union(_names(value))
            case ast.If(test, body, otherwise):
                branches = (_live_before(b, live, loop, live_after) for b in (body, otherwise))
                live = set(_names(test)).union(*branches)
            case ast.While(head, body) | ast.For(_, head, body):
                after, live = live, live.union(_names(head))
                counter = set(_names(getattr(statement, "target", None)))
                for _ in range(2):  # the second time, with what the next turn reads
                    live = live | (_live_before(body, live, (after, live), live_after) - counter)
            case ast.Break() | ast.Continue():
                live = loop[isinstance(statement, ast.Continue)]
            case _:
                live = live.union(_names(statement))
    return live


def _blocks(statement: ast.stmt) -> Iterator[tuple[float, list[ast.stmt]]]:
    if isinstance(statement, ast.If):
        yield from ((_BRANCH, statement.body), (_BRANCH, statement.orelse))
    elif isinstance(statement, ast.While | ast.For):
        yield _TURNS, statement.body


def _uses(statement: ast.stmt, name: str) -> float:
    inner = [(often, s) for often, block in _blocks(statement) for s in block]
    if not inner:
        return _names(statement).count(name)
    head = _names(getattr(statement, "test", None)).count(name)
    turns = _TURNS if isinstance(statement, ast.While) else 1
    return head * turns + sum(often * _uses(s, name) for often, s in inner)


def _leaves_early(statement: ast.stmt) -> bool:
    """Whether it holds a break or a continue of a loop around it."""
    if isinstance(statement, ast.If):
        return any(map(_leaves_early, statement.body + statement.orelse))
    return isinstance(statement, ast.Break | ast.Continue)


def _best(block: list[ast.stmt], pointers: set[str], live_after: dict[ast.stmt, set[str]]) -> _Plan:
    """Each statement lends the register within itself, or starts a loan that runs on past it."""
    plans = {len(block): _Plan()}
    for start in reversed(range(len(block))):
        within = _Plan()
        for often, inner in _blocks(block[start]):
            plan = _best(inner, pointers, live_after)
            within += _Plan(often * plan.saving, plan.loans)
        plans[start] = within + plans[start + 1]
        match block[start]:
            case ast.Assign([ast.Name(name)], value) if name not in pointers:
                stop = next(
                    (n + 1 for n in range(start, len(block)) if name not in live_after[block[n]]), 0
                )
                span = block[start:stop]
                if span and not any(map(_leaves_early, span)):
                    saving = sum(_uses(s, name) for s in span) - _names(value).count(name)
                    loan = _Plan(saving, [(name, span)]) + plans[stop]
                    plans[start] = max(plans[start], loan, key=lambda plan: plan.saving)
    return plans[0]
