"""The open goals of a fair run, what stands to the left of each, and the order of their proof."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from ...terms.core import Term, Var
from ...terms.nesting import preorder
from ..clauses.plan import Plan, Step
from ..core.frames import Frame
from ..store.waiting import Waiter

if TYPE_CHECKING:
    from ..store.machine import StoreMachine

Chain: TypeAlias = tuple[Any, Any] | None
"""An item and the rest."""

Reason: TypeAlias = Literal["input", "test", "choice"]
"""What a goal waits for: a built-in's arguments, or the goals that decide a test or a choice."""


def items(chain: Chain) -> Iterator[Any]:
    while chain is not None:
        item, chain = chain
        yield item


class Task:
    """A goal. It is ``done`` when all that it led to is."""

    __slots__ = ("done", "goal", "inductive", "lefts", "open", "parent", "plan", "rounds_waited", "step")

    def __init__(self, goal: Any, step: Step, plan: Plan, parent: Task | None, lefts: list[Task]) -> None:
        self.goal, self.step, self.plan, self.parent = goal, step, plan, parent
        self.lefts = lefts  # the goals that Prolog would have finished first
        self.inductive: Chain = None  # the ancestors that it may not repeat
        self.open = 0  # its children that are not done
        self.rounds_waited = 0
        self.done = Var()

    def unfinished_lefts(self, m: StoreMachine) -> list[Task]:
        m.visited += len(self.lefts)
        return [left for left in self.lefts if left.done.ref is None]

    def finish(self, m: StoreMachine) -> None:
        task: Task | None = self
        while task is not None:
            m.unify_with(task.done, "true", False)
            task = task.parent
            if task is not None:
                m.assign(task, "open", task.open - 1)
                if task.open:
                    break


class Asleep(Waiter):
    """A task that waits. Waking it puts it back in the queue."""

    __slots__ = ("enqueue", "reason", "task")
    shown = False

    def __init__(self, task: Task, reason: Reason, enqueue: Callable[[Task], None]) -> None:
        self.task, self.reason, self.enqueue, self.goal = task, reason, enqueue, "true"

    def wake(self, m: StoreMachine, rest: Frame) -> Frame:
        self.enqueue(self.task)
        return rest

    def park_copy(self, m: StoreMachine, goal: Term) -> None:
        pass


class Turn(NamedTuple):
    """In the log: the entries up to the next Turn prove this task, and its children prove the rest."""

    task: Task
    children: list[Task]


def in_preorder(log: list[Any]) -> list[Any]:
    """A fair run's log in the order that a depth-first run would have written."""
    chunks: dict[Task, tuple[list[Any], list[Task]]] = {}
    entries: list[Any] = []
    for entry in log:
        if type(entry) is Turn:
            entries = []
            chunks[entry.task] = (entries, entry.children)
        else:
            entries.append(entry)
    return [
        entry for task in preorder([log[0].task], lambda task: chunks[task][1]) for entry in chunks[task][0]
    ]
