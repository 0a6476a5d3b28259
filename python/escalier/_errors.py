"""The exceptions. Each has its message as its first argument."""


class Error(Exception):
    """Any failure of escalier."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class InputError(Error, ValueError):
    """An argument does not fit the question."""


class ParseError(InputError):
    """A text cannot be read. `line` and `column` count from 1."""

    def __init__(self, message: str, line: int, column: int) -> None:
        super().__init__(message, line, column)
        self.line = line
        self.column = column


class LimitError(InputError):
    """The input is past a stated limit of size."""


class PositiveDimensionError(Error):
    """There are infinitely many solutions over the algebraic closure."""

    def __init__(self, message: str, dimension: int) -> None:
        super().__init__(message, dimension)
        self.dimension = dimension


class GaveUpError(Error):
    """No point was found, but there may be one."""


class JournalError(Error):
    """A journal cannot be read or written, or belongs to another run."""


class TimeLimitError(Error, TimeoutError):
    """The `timeout` has passed."""


class MemoryLimitError(Error, MemoryError):
    """The work would take more than `max_memory`."""
