"""Systems whose equations stay as they were written."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native, _text
from ._errors import InputError, LimitError
from ._ideal import Ideal
from ._native import Ring
from ._options import Options, Settings, natural, portable, settings_of
from ._results import Verdict, found
from ._text import Value

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MAX_EXPONENT = 2**31 - 1


class Expression:
    """A polynomial in the variables of a `System`, which is never expanded. It has `+`, `-`, `*` and `**`."""

    __slots__ = ("_step", "_system", "name")

    def __init__(self, system: System, step: int, name: str | None = None) -> None:
        self._system = system
        self._step = step
        #: That of a variable.
        self.name = name

    def __repr__(self) -> str:
        return self.name or f"Expression(step {self._step})"

    def __add__(self, other: Operand) -> Expression:
        return self._system._combine("+", self, other)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Expression:
        return self._system._combine("-", self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return self._system._combine("-", other, self)

    def __mul__(self, other: Operand) -> Expression:
        return self._system._combine("*", self, other)

    __rmul__ = __mul__

    def __neg__(self) -> Expression:
        return 0 - self

    def __pow__(self, exponent: int) -> Expression:
        if natural("an exponent", exponent) > _MAX_EXPONENT:
            raise LimitError(f"an exponent is past the limit of {_MAX_EXPONENT}")
        return self._system._add("^", self._step, int(exponent))


#: A text is an element of the field, such as "a+1".
Operand: TypeAlias = Expression | Value | float


class System:
    """Equations that stay sparse and unexpanded, as suits models of ciphers and circuits."""

    def __init__(self, field: int | str | None = None, **options: Unpack[Options]) -> None:
        settings_of(options)
        self._constants = Ring([], field)
        self._options = options
        self._file: bytes | None = None
        self._signals: tuple[list[int], list[int], bool] | None = None
        self._steps: list[_native.Step] = []
        self._indices: dict[str, int] = {}
        self._variables: dict[str, Expression] = {}

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], **options: Unpack[Options]) -> System:
        """A system file, or circom's `.r1cs` file with the names of the `.sym` file beside it."""
        content = Path(path).read_bytes()
        symbols = Path(path).with_suffix(".sym")
        symbol_text = symbols.read_text(errors="replace") if symbols.is_file() else ""
        names, field, remarks, signals = _native.describe_file(content, symbol_text)
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        system = cls(field, **options)
        system._file = content
        system._signals = signals
        system._indices = {name: index for index, name in enumerate(names)}
        return system

    def __repr__(self) -> str:
        return f"System({len(self._indices)} variables over {self.field})"

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_options": portable(self._options)}

    @property
    def field(self) -> str:
        """The field line."""
        return self._constants.field

    @property
    def names(self) -> tuple[str, ...]:
        """The variables' names."""
        return tuple(self._indices)

    def _add(self, operation: str, first: int = 0, second: int = 0, text: str = "") -> Expression:
        self._steps.append((operation, first, second, text))
        return Expression(self, len(self._steps) - 1)

    def _step_of(self, operand: Operand) -> int:
        if not isinstance(operand, Expression):
            return self._add("constant", text=str(self._constants(operand)))._step
        if operand._system is not self:
            raise InputError("the expressions belong to different systems")
        return operand._step

    def _combine(self, operation: str, first: Operand, second: Operand) -> Expression:
        return self._add(operation, self._step_of(first), self._step_of(second))

    def _asked(self) -> _native.System:
        return _native.System(self._constants, self._file, self._steps, settings_of(self._options))

    def _named(self, rows: list[list[Value]]) -> list[dict[str, Value]]:
        return [dict(zip(self._indices, row, strict=True)) for row in rows]

    def _index(self, name: str) -> int:
        if name not in self._indices:
            raise InputError(f"`{name}` is not a variable")
        return self._indices[name]

    def variable(self, name: str) -> Expression:
        """The variable with this name, which is added if it is new."""
        if name not in self._variables:
            if name in self._indices:
                step = self._add("known", self._indices[name])._step
            else:
                step = self._add("variable", text=name)._step
                self._indices[name] = len(self._indices)
            self._variables[name] = Expression(self, step, name)
        return self._variables[name]

    def _fresh(self, prefix: str) -> Expression:
        name = f"{prefix}{len(self._indices) + 1}"
        while name in self._indices:
            name += "_"
        return self.variable(name)

    def require_zero(self, expression: Operand) -> None:
        """Adds the equation `expression` = 0."""
        self._add("zero", self._step_of(expression))

    def define(self, value: Operand) -> Expression:
        """Adds a variable that equals `value`."""
        step = self._step_of(value)
        variable = self._fresh("s")
        self.require_zero(Expression(self, step) - variable)
        return variable

    def root(self, value: Operand, exponent: int) -> Expression:
        """Adds a variable whose power is `value`: an inverse S-box."""
        step = self._step_of(value)
        natural("an exponent", exponent)
        variable = self._fresh("z")
        self.require_zero(variable**exponent - Expression(self, step))
        return variable

    def parse(self, text: str) -> None:
        """Adds a list of equations. New names become variables, in natural order."""
        if self._signals is not None:
            raise InputError("a circuit takes further equations through `variable` and `require_zero`")
        step = ("parse", 0, 0, text)
        _native.System(self._constants, None, [step], Settings()).check()
        _text.warn_of_joined_lines(text)
        taken = self._constants.field_names
        used = _native.names_in(text)
        _text.refuse_python_numbers(text, [name for name in used if name not in self._indices])
        for name in used:
            if name not in taken:
                self.variable(name)
        self._steps.append(step)

    def add_field_equations(self) -> None:
        """Adds x^q - x for each variable so far, over a field of q elements."""
        self._add("field equations")

    def solve(self) -> list[dict[str, Value]]:
        """Every solution with coordinates in the field, by the system's structure where it has some."""
        return self._named(self._asked().solve())

    def find_point(self) -> dict[str, Value] | None:
        """One solution in the field, whatever the dimension, or `None` if there is none. It may raise `GaveUpError`."""
        return next(iter(self._named(found(self._asked().find_point()))), None)

    def forecast(self) -> str:
        """Without solving: the route of `solve`, its degree, and the order of its time and memory."""
        return self._asked().forecast()

    def ideal(self, order: str = "degrevlex") -> Ideal:
        """The ideal of the expanded equations."""
        ring = Ring(self.names, self.field, order)
        return Ideal(self._asked().expand(ring), ring, **self._options)

    def determined(
        self,
        inputs: str | Iterable[str | Expression] | None = None,
        outputs: str | Iterable[str | Expression] | None = None,
    ) -> Verdict:
        """Whether any two points in a finite field that agree on the inputs agree on the outputs.

        A circuit has its own inputs and outputs. If its compiler has removed inputs, two points prove nothing, and the
        verdict is then undecided.
        """
        if self._signals is None and (inputs is None or outputs is None):
            raise InputError("only a circuit has its own inputs and outputs")
        own_inputs, own_outputs, lacks_inputs = self._signals or ([], [], False)
        given = own_inputs if inputs is None else [self._index(name) for name in _text.names(inputs)]
        wanted = own_outputs if outputs is None else [self._index(name) for name in _text.names(outputs)]
        kind, points, details = self._asked().determined(given, wanted)
        names = self.names
        if kind == "determined":
            return Verdict(True, rules={names[output]: rule for output, rule in zip(wanted, details, strict=True)})
        if lacks_inputs and inputs is None and kind == "not determined":
            return Verdict(None, variables=[names[output] for output in wanted])
        variables = [names[int(index)] for index in details]
        return Verdict(False if points else None, points=self._named(points), variables=variables)
