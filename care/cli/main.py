"""The three programs, and the one place where errors become messages and exit statuses."""

from __future__ import annotations

import argparse
import atexit
import contextlib
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence

from care.cli import output, simulate, streams, tables_only
from care.cli.analyses import ANALYSES
from care.cli.dialogue import Dialogue
from care.cli.parser import Parser, analysis_request, build_parser, file_request, names_a_file
from care.cli.request import run
from care.errors import InputError
from care.version import __version__

DIFFERENCE, BAD_INPUT, WORKER_LOST, INTERRUPTED = 1, 2, 3, 130
_REQUESTS_TO_STOP = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
"""Windows has no SIGHUP, and only Windows has SIGBREAK (Ctrl-Break)."""
_OBJECTS_PER_COLLECTION = 100_000
"""At Python's usual 700, importing numpy and scipy sets off hundreds of searches for garbage."""


def care(arguments: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    return _guarded(lambda: _dispatch(words))


def care4(arguments: Sequence[str] | None = None) -> int:
    from care.cli.prompts import menu

    example = r"printf '1\n104\n5\ndata/example1.dat\nout.txt\n' | care4"
    return _guarded(lambda: _prompted("care4", example, menu.care4_menu, arguments))


def care3(arguments: Sequence[str] | None = None) -> int:
    from care.cli.prompts import menu

    example = r"printf '2\n171\n10\n2\ndata/coul.dat\n200\nout.txt\n' | care3"
    return _guarded(lambda: _prompted("care3", example, menu.care3_menu, arguments))


def _prompted(
    program: str,
    example: str,
    converse: Callable[[Dialogue, bool], None],
    arguments: Sequence[str] | None,
) -> None:
    description = (
        f"Asks the questions of the CARE-{program[-1]} guide.\n"
        "Type the answers, or pipe them, one a line.\n"
        "For flags and the other analyses, see care --help."
    )
    parser = Parser(example, prog=program, description=description)
    parser.add_argument("--version", action="version", version=f"CARE {__version__}")
    parser.add_flags("output", [tables_only.FLAG])
    parsed = parser.parse_args(arguments)
    converse(Dialogue(), "tables_only" in parsed)


def _dispatch(words: Sequence[str]) -> int | None:
    if names_a_file(words):
        file, reading = file_request(words)
        from care.cli.overview.screen import describe

        describe(file, reading, Dialogue())
        return None
    parsed = build_parser(words).parse_args(words)
    command = getattr(parsed, "command", None)
    if command in ANALYSES:
        run(analysis_request(parsed), Dialogue())
    elif command == "simulate":
        simulate.run_simulation(simulate.simulation_request(parsed))
    elif command == "verify":
        from care.cli.verify import verify

        return None if verify("all" in parsed) else DIFFERENCE
    elif command != "demo":
        from care.cli.prompts import menu

        menu.care_menu(Dialogue())
    else:
        _demo(parsed)
    return None


def _demo(parsed: argparse.Namespace) -> None:
    from care.cli import demos

    if "copy" in parsed:
        demos.copy_examples(parsed.copy)
    elif "list" in parsed:
        output.show("".join(f"{name:<15} {demo.title}\n" for name, demo in demos.DEMOS.items()))
    elif parsed.names or "all" in parsed:
        demos.run_demos(parsed.names or list(demos.DEMOS))
    else:
        demos.first_demo()


def _guarded(action: Callable[[], int | None]) -> int:
    # The matrices here are small, so extra threads only add waiting.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # Nor is one needed on the way out.
    streams.prepare()
    try:
        with _signals_as_exceptions():
            return _reported(action)
    finally:
        streams.settle()


class _Terminated(KeyboardInterrupt):
    """A kind of KeyboardInterrupt, because libraries take care to let those through."""

    def __init__(self, number: int) -> None:
        super().__init__(signal.Signals(number).name)
        self.exit_status = 128 + number  # As shells report it.


def _stop(number: int, _frame: object) -> None:
    # A second request must not cut short the tidying after the first.
    if not isinstance(sys.exc_info()[1], KeyboardInterrupt):
        raise KeyboardInterrupt if number == signal.SIGINT else _Terminated(number)


@contextlib.contextmanager
def _signals_as_exceptions() -> Iterator[None]:
    """So that a command tidies up. A signal already ignored (nohup) or handled is left alone."""
    numbers = [getattr(signal, name) for name in _REQUESTS_TO_STOP if hasattr(signal, name)]
    earlier = {}
    try:
        with contextlib.suppress(ValueError):  # Only the main thread may set handlers.
            for number in numbers:
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    earlier[number] = signal.signal(number, _stop)
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _reported(action: Callable[[], int | None]) -> int:
    try:
        return action() or 0
    except InputError as error:
        output.say(f"Error: {error}")
    except OSError as error:
        if streams.reader_has_gone(error):
            return 0
        place = f"{error.filename}: " if error.filename else ""
        output.say(f"Error: {place}{error.strerror or error}.")
    except MemoryError:
        output.say("Error: there is not enough memory. Pool occasions, or fit fewer models.")
    except RuntimeError as error:
        from concurrent.futures import BrokenExecutor  # Too slow to load for every command.

        if not isinstance(error, BrokenExecutor):
            raise
        output.say(f"Error: {error}")
        return WORKER_LOST
    except _Terminated as request:
        output.say(f"Stopped by {request}. No file was changed.")
        return request.exit_status
    except (KeyboardInterrupt, EOFError):
        output.say("\nStopped. No file was changed.")
        return INTERRUPTED
    return BAD_INPUT
