"""The keywords that every computation takes."""

import numbers
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from ._errors import InputError


class Progress(NamedTuple):
    """How far a phase of the work has come. `total` is 0 if it is not known."""

    phase: str
    degree: int | None
    done: int
    total: int

    def __str__(self) -> str:
        degree = "" if self.degree is None else f", degree {self.degree}"
        return f"{self.phase}{degree}: {self.done}" + (f" of {self.total}" if self.total else "")


class Options(TypedDict, total=False):
    """The keywords of a computation."""

    #: In seconds, for each question.
    timeout: float | None
    #: In bytes, that a question may add to the process.
    max_memory: int | None
    #: Let no randomised step decide the result.
    exact: bool
    seed: int
    #: All cores by default.
    threads: int | None
    #: As the command's `--algorithm`.
    algorithm: str | None
    #: `True` prints to standard error. A function is called with a `Progress` a few times a second.
    progress: bool | Callable[[Progress], object] | None


def natural(name: str, value: Any, least: int = 0) -> int:
    """The argument as an `int`, if it is a whole number that a word holds."""
    if not isinstance(value, numbers.Integral) or not least <= int(value) < 2**64:
        raise InputError(f"{name} must be a whole number from {least} to 2^64 - 1, not {value!r}")
    return int(value)


@dataclass
class Settings:
    """Checked options, as the native module reads them."""

    timeout: float | None = None
    max_memory: int | None = None
    exact: bool = False
    seed: int = 0
    threads: int | None = None
    algorithm: str | None = None
    progress: bool | Callable[[Progress], object] | None = None

    def __post_init__(self) -> None:
        if self.timeout is not None and not (isinstance(self.timeout, numbers.Real) and float(self.timeout) >= 0):
            raise InputError(f"timeout must be a number of seconds, not {self.timeout!r}")
        self.exact = bool(self.exact)
        self.seed = natural("seed", self.seed)
        self.max_memory = None if self.max_memory is None else natural("max_memory", self.max_memory, 1)
        self.threads = None if self.threads is None else natural("threads", self.threads, 1)

    @property
    def report(self) -> Callable[[str, int | None, int, int], None] | None:
        """What is told of progress, if anything."""
        return self._tell if self.progress else None

    def _tell(self, phase: str, degree: int | None, done: int, total: int) -> None:
        progress = Progress(re.sub(r"\B(?=[A-Z])", " ", phase).lower(), degree, done, total)
        if callable(self.progress):
            self.progress(progress)
        else:
            print(f"\r{progress!s:60}", end="\r", file=sys.stderr, flush=True)


def settings_of(options: Options) -> Settings:
    """Checks the keywords of a call."""
    for keyword in options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword `{keyword}`; the options are {', '.join(Options.__annotations__)}")
    return Settings(**options)


def portable(options: Options) -> Options:
    """The options without a function for progress, which need not pickle."""
    kept = options.copy()
    if callable(kept.get("progress")):
        del kept["progress"]
    return kept
