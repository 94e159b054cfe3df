"""Threads that share out nested work. One that waits for its own tasks does other tasks meanwhile."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from tubescf.solver.arena import Arena, keep_freed_memory

T = TypeVar("T")


@dataclass(eq=False)
class _Task:
    work: Callable[[], Any]
    result: Any = None
    done: bool = False


class Team:
    """Use it in a `with` block. The caller's thread is one of the team, so that Ctrl-C reaches it."""

    def __init__(self, threads: int) -> None:
        self.size = threads
        self.arena = Arena()  # one solve leaves its memory here for the next
        self._waiting: deque[_Task] = deque()
        self._changed = threading.Condition()
        self._failure: BaseException | None = None
        self._helpers = [threading.Thread(target=self._help, daemon=True) for _ in range(threads - 1)]

    def __enter__(self) -> "Team":
        keep_freed_memory()
        for helper in self._helpers:
            helper.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._fail(CancelledError())
        for helper in self._helpers:
            helper.join()
        self.arena = Arena()

    def map(self, function: Callable[..., T], *arguments: Iterable[Any]) -> list[T]:
        """Like the built-in. `function` may call this too. The first failure ends all work, and is raised."""
        tasks = [_Task(partial(function, *own)) for own in zip(*arguments, strict=True)]
        with self._changed:
            self._waiting.extend(reversed(tasks))
            self._changed.notify_all()
        while task := self._next(tasks):
            self._run(task)
        return [task.result for task in tasks]

    def _next(self, own: list[_Task] | None) -> _Task | None:
        """One's own tasks first, which keeps few results alive; else the oldest, which tends to be the largest."""
        with self._changed:
            while True:
                if self._failure is not None:
                    raise self._failure
                if own is not None and all(task.done for task in own):
                    return None
                if self._waiting:
                    task = next((task for task in own or () if task in self._waiting), self._waiting[0])
                    self._waiting.remove(task)
                    return task
                self._changed.wait()

    def _run(self, task: _Task) -> None:
        try:
            task.result = task.work()
        except BaseException as error:
            self._fail(error)
            raise
        with self._changed:
            task.done = True
            self._changed.notify_all()

    def _help(self) -> None:
        try:
            while True:
                self._run(self._next(None))  # type: ignore[arg-type]
        except BaseException:  # the caller's thread raises it
            return

    def _fail(self, error: BaseException) -> None:
        with self._changed:
            self._failure = self._failure or error
            self._changed.notify_all()
