"""The kinds of fault: how each is switched on in a bench, and how it is proven harmless."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bench import Bench
from proof import Instance, are_equivalent
from sites import Module


@dataclass(frozen=True, eq=False)
class Fault:
    name: str
    origin: str
    """What it has in common with the same fault in other lanes and instances."""
    bench: Bench
    plusargs: list[str]
    needs: set[object]
    """What it cannot share with another fault in one run."""
    is_proven_harmless: Callable[[float, bool], bool] | None = None
    """Takes the seconds allowed, and whether to look at the instance alone."""


def short(scope: str) -> str:
    return re.sub(r".*\b(u_decoder|u_encoder|u_dut)\b\.?", "", scope) or "the top"


def stuck_bit(bench: Bench, scope: str, register: str, bit: int, value: int) -> Fault:
    name, place = f"{short(scope)}.{register}", f"{scope}:{register}:{bit}"
    origin = "a stuck bit in " + re.sub(r"\[\d+\]", "", name)
    return Fault(f"{name}, bit {bit}, is stuck at {value}", origin, bench, [f"+stuck={place}:{value}"], {place})


def changed_site(
    bench: Bench, module: Module, number: int, instances: Sequence[Instance], turns: Sequence[int], name: str = ""
) -> Fault:
    """A changed operator is in one instance and one turn of its loops. A planted bug has a name, and is in all."""
    site = module.sites[number]
    lines = module.text[: site.start].split("\n")
    origin = f"{module.name}.sv:{len(lines)}:{len(lines[-1]) + 1}: {site.right} becomes {site.wrong or 'nothing'}"
    in_loop = "fault_" in site.guard
    switches = [f"site_{number};", *(f"turn_{depth}={turn}" for depth, turn in enumerate(turns) if in_loop)]

    def is_proven_harmless(seconds: float, alone: bool) -> bool:
        right, wrong = module.fixed([], turns), module.fixed([number], turns)
        return all(are_equivalent(instance, right, wrong, seconds, alone) for instance in instances)

    return Fault(
        name or f"{short(instances[0].scope)}, {origin}",
        origin,
        bench,
        [f"+{instance.scope}:{switch}" for instance in instances for switch in switches],
        {(instance.scope, need) for instance in instances for need in [site.expression, *["turns"] * in_loop]},
        is_proven_harmless,
    )
