"""Printing: JSON or tables on stdout, and progress on a terminal's stderr."""

import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any


def escape_unprintable() -> None:
    """A character that the console's code page lacks is printed as an escape, as on stderr, and is no error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=1, allow_nan=False))


def print_parts(parts: Iterable[Any]) -> None:
    from rich.console import Console
    from rich.table import Table

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # one character for one, so that columns stay in line
    # A table is never squeezed to fit the terminal, since that would cut digits off.
    console = Console(highlight=False, markup=False)
    wide = Console(highlight=False, markup=False, width=200)
    for part in parts:
        (wide if isinstance(part, Table) else console).print(part, soft_wrap=not console.is_terminal, emoji=False)


def print_written(*paths: object) -> None:
    """On stderr, since stdout may be JSON."""
    for path in filter(None, paths):
        print(f"Wrote {path}", file=sys.stderr)


@contextmanager
def stage_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar on a terminal, and silence in a pipe or a log."""
    if not sys.stderr.isatty():
        yield lambda stage, share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TimeElapsedColumn

    columns = SpinnerColumn(), "{task.description:<18}", BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("Starting", total=1.001)
        yield lambda stage, share: bar.update(task, description=stage, completed=share)


@contextmanager
def case_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth in a log."""
    if not sys.stderr.isatty():

        def log(done: int, due: int) -> None:
            if done and 10 * done // due > 10 * (done - 1) // due:
                print(f"{done} of {due} cases done", file=sys.stderr, flush=True)

        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TimeRemainingColumn

    columns = SpinnerColumn(), "Solving", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, speed_estimate_period=3600) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, due: bar.update(task, completed=done, total=due)
