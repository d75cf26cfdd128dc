"""The kinds of fault: how each is switched on in a bench, and how it is proven harmless."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from proof import Instance, are_equivalent
from sites import CHANGES, Module


def short(scope: str) -> str:
    return scope.partition("u_decoder")[2].lstrip(".") or "u_decoder"


class Fault(ABC):
    @abstractmethod
    def kind(self) -> str: ...

    def origin(self) -> object:
        """What it has in common with the same fault in other lanes and instances."""
        return self

    @abstractmethod
    def plusargs(self) -> list[str]: ...

    @property
    @abstractmethod
    def needs(self) -> frozenset[object]:
        """What it cannot share with another fault in one run."""

    @abstractmethod
    def is_proven_harmless(self, seconds: float, alone: bool) -> bool: ...


@dataclass(eq=False)
class StuckBit(Fault):
    scope: str
    name: str
    bit: int
    value: int

    def __str__(self) -> str:
        return f"{short(self.scope)}.{self.name}, bit {self.bit}, is stuck at {self.value}"

    def kind(self) -> str:
        return "stuck bit in " + re.sub(r"\[\d+\]", "", f"{short(self.scope)}.{self.name}")

    def plusargs(self) -> list[str]:
        return [f"+stuck={self.scope}:{self.name}:{self.bit}:{self.value}"]

    @cached_property
    def needs(self) -> frozenset[object]:
        return frozenset([(self.scope, self.name, self.bit)])

    def is_proven_harmless(self, seconds: float, alone: bool) -> bool:
        return False


@dataclass(eq=False)
class ChangedOperator(Fault):
    instance: Instance
    site: int
    turns: Sequence[int]

    def __str__(self) -> str:
        module = self.instance.module
        site = module.sites[self.site]
        column = site.start - module.text.rfind("\n", 0, site.start)
        change = f"{site.operator} becomes {CHANGES[site.operator] or 'nothing'}"
        return f"{short(self.instance.scope)}, {module.name}.sv:{site.line}:{column}: {change}"

    def kind(self) -> str:
        return f"operator in {self.instance.module.name}"

    def origin(self) -> object:
        return self.instance.module.name, self.site

    def is_in_a_loop(self) -> bool:
        return "fault_" in self.instance.module.sites[self.site].guard

    def plusargs(self) -> list[str]:
        scope = self.instance.scope
        turns = [f"+{scope}:turn_{depth}={turn}" for depth, turn in enumerate(self.turns) if self.is_in_a_loop()]
        return [f"+{scope}:site_{self.site};", *turns]

    @cached_property
    def needs(self) -> frozenset[object]:
        expression = self.instance.module.sites[self.site].expression
        return frozenset((self.instance.scope, need) for need in [expression, *["turns"] * self.is_in_a_loop()])

    def is_proven_harmless(self, seconds: float, alone: bool) -> bool:
        right, wrong = (self.instance.module.fixed(sites, self.turns) for sites in ([], [self.site]))
        return are_equivalent(self.instance, right, wrong, seconds, alone)


@dataclass(eq=False)
class PlantedBug(Fault):
    """A line of rtl_tb/mutants/planted.txt. It is in every instance of its module."""

    number: int
    what: str
    module: Module
    wrong: str
    """The module's whole text with the bug."""
    instances: Sequence[Instance]

    def __str__(self) -> str:
        return f"{self.module.name}: {self.what}"

    def kind(self) -> str:
        return f"planted bug in {self.module.name}"

    def plusargs(self) -> list[str]:
        """None if it lies in more than one expression, and so has a bench of its own."""
        return [f"+planted_{self.number};"] if self.module.changed_expression(self.wrong) else []

    @cached_property
    def needs(self) -> frozenset[object]:
        return frozenset([(self.module.name, self.module.changed_expression(self.wrong))])

    def is_proven_harmless(self, seconds: float, alone: bool) -> bool:
        return all(
            are_equivalent(instance, self.module.text, self.wrong, seconds, alone) for instance in self.instances
        )
