"""Hands shares of the guesses to an executor. Scheduling and retries are the executor's."""

import dataclasses
import os
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import lru_cache

from . import _native
from ._errors import InputError, TimeLimitError
from ._ideal import Ideal
from ._native import Ring
from ._options import natural, settings_of
from ._text import Value, joined

Point = list[Value]
Share = tuple[int, int]

#: Shares grow until one takes this long. It hides the cost of scheduling, and is about what a killed run loses.
_SHARE_SECONDS = 2.0
#: But a run has at least this many for each one in flight, so that the workers end together.
_SHARES_PER_SLOT = 4
#: The shares that wait or run at a time. It should be at least twice the workers.
IN_FLIGHT = 64
#: How often the clock and progress are looked at, in seconds.
_WAKE_SECONDS = 0.25


@dataclasses.dataclass(frozen=True)
class _Task:
    """All that a worker needs but its share. It is plain text, so it is cheap to send and to compare."""

    names: tuple[str, ...]
    field: str
    equations: str
    guessed: int
    max_memory: int | None
    exact: bool
    seed: int
    threads: int
    #: By the wall clock, which is the only one that machines share.
    deadline: float | None = dataclasses.field(compare=False)


@lru_cache(maxsize=4)
def _ideal_of(task: _Task) -> Ideal:
    """A worker keeps the ideal, and with it the trace that its first share has learned."""
    ring = Ring(task.names, task.field)
    return Ideal(
        task.equations, ring, max_memory=task.max_memory, exact=task.exact, seed=task.seed, threads=task.threads
    )


def _work(task: _Task, start: int, end: int) -> tuple[list[Point], float]:
    return _solve_share(_ideal_of(task), task.guessed, (start, end), task.deadline)


def _solve_share(ideal: Ideal, guessed: int, share: Share, deadline: float | None) -> tuple[list[Point], float]:
    """The points of a share, and its seconds."""
    began = time.monotonic()
    timeout = None if deadline is None else max(0.0, deadline - time.time())
    return ideal._native.solve_guesses(guessed, *share, timeout), time.monotonic() - began


class Run:
    """One hybrid run, or one part of it."""

    def __init__(
        self,
        ideal: Ideal,
        guessed: int,
        part: tuple[int, int] | None,
        journal: str | os.PathLike[str] | None,
        wants_one: bool,
    ) -> None:
        self._ideal = ideal
        self._guessed = natural("guess", guessed)
        self._settings = settings_of(ideal._options)
        limit = self._settings.timeout
        self._deadline = None if limit is None else time.time() + limit
        self._wants_one = wants_one
        if part is not None and not (isinstance(part, tuple | list) and len(part) == 2):
            raise InputError(f"part must be a pair (i, n), not {part!r}")
        number, parts = (natural("part", own, 1) for own in part or (1, 1))
        if number > parts:
            raise InputError(f"there is no part {number} of {parts}")
        total = ideal._native.count_guesses(self._guessed)
        start = total * (number - 1) // parts
        end = total * number // parts
        self._journal = None if journal is None else _native.Journal(journal, ideal._native, self._guessed, start, end)
        self._pending = self._journal.pending() if self._journal else [(start, end)]
        self._points = self._journal.points() if self._journal else []
        self._total = end - start
        self._done = self._total - sum(high - low for low, high in self._pending)
        self._length = 1
        self._longest = max(1, self._total)

    def _is_over(self) -> bool:
        return self._wants_one and bool(self._points)

    def _shares(self) -> Iterator[Share]:
        """Each is cut when it is needed, to the length that is known by then."""
        for start, end in self._pending:
            while start < end and not self._is_over():
                share = (start, min(end, start + self._length))
                start = share[1]
                yield share

    def _finish(self, share: Share, points: list[Point], seconds: float) -> None:
        if self._journal:
            self._journal.record(*share, [[self._ideal.ring(value) for value in point] for point in points])
        self._points += points
        self._done += share[1] - share[0]
        if seconds < _SHARE_SECONDS / 2:
            self._length = max(self._length, min(2 * (share[1] - share[0]), self._longest))

    def _attend(self) -> None:
        if report := self._settings.report:
            report("Guessing", None, self._done, self._total)
        if self._deadline is not None and time.time() >= self._deadline and self._done < self._total:
            raise self._too_late()

    def _too_late(self) -> TimeLimitError:
        limit = self._settings.timeout
        return TimeLimitError(f"stopped: the time limit of {limit}s was reached, after {self._done} guesses")

    def _result(self) -> list[Point]:
        points = sorted(self._points, key=lambda point: [(isinstance(value, str), value) for value in point])
        return points[:1] if self._wants_one else points

    def here(self) -> list[Point]:
        """The points, by this process's threads."""
        options = self._ideal._options.copy()
        options["progress"] = None
        quiet = Ideal(self._ideal.generators, self._ideal.ring, **options)
        try:
            for share in self._shares():
                self._attend()
                self._finish(share, *_solve_share(quiet, self._guessed, share, self._deadline))
        except TimeLimitError:
            raise self._too_late() from None
        return self._result()

    def on(self, executor: Executor, in_flight: int) -> list[Point]:
        """The points, by an executor's workers."""
        ring = self._ideal.ring
        settings = self._settings
        equations = joined([str(own) for own in self._ideal.generators])
        task = _Task(
            ring.names,
            ring.field,
            equations,
            self._guessed,
            settings.max_memory,
            settings.exact,
            settings.seed,
            settings.threads or 1,
            self._deadline,
        )
        self._longest = max(1, self._total // (_SHARES_PER_SLOT * natural("in_flight", in_flight, 1)))
        shares = self._shares()
        running: dict[Future[tuple[list[Point], float]], Share] = {}
        try:
            while not self._is_over():
                self._attend()
                while len(running) < in_flight and (share := next(shares, None)):
                    running[executor.submit(_work, task, *share)] = share
                if not running:
                    break
                finished = wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done
                # What has succeeded is recorded before a failure is raised.
                for future in sorted(finished, key=lambda own: own.cancelled() or own.exception() is not None):
                    self._finish(running.pop(future), *future.result())
        except TimeLimitError:
            raise self._too_late() from None
        finally:
            for future in running:
                future.cancel()
        return self._result()
