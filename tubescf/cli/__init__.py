"""The `tubescf` command."""

import os
import sys
from collections.abc import Sequence

from tubescf.cli.arguments import parser
from tubescf.cli.console import escape_unprintable
from tubescf.errors import AnalysisError, InputError
from tubescf.machine import ONE_BLAS_THREAD


def main(argv: Sequence[str] | None = None) -> int:
    escape_unprintable()
    arguments = parser().parse_args(argv)
    for name, value in ONE_BLAS_THREAD.items():  # idle BLAS threads spin, and slow the start
        os.environ.setdefault(name, value)
    try:
        status = arguments.command(arguments) or 0
        sys.stdout.flush()
    except InputError as error:
        return _fail(error, 2)
    except AnalysisError as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("Out of memory. Use a coarser mesh.", 1)
    except KeyboardInterrupt:
        can_resume = "study" in arguments
        return _fail("Interrupted. Run the same command to carry on." if can_resume else "Interrupted.", 130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        return _fail(f"Internal error, {error!r}. tubescf.analyse in Python shows the traceback.", 1)
    return status


def _fail(message: object, status: int) -> int:
    print(f"tubescf: {message}", file=sys.stderr)
    return status
