"""The RTL as one design builds it, and the faults that it can have."""

import random
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from bench import Bench, VectorSet
from kinds import Fault, changed_site, stuck_bit
from planted import Bug
from proof import Instance
from sites import CHANGES, LOOP_DEPTH, Module


class Design:
    def __init__(self, work: Path, vectors: VectorSet, modules: Mapping[str, Module], bugs: Sequence[Bug]) -> None:
        """Builds one bench: with these bugs, or else with what a draw needs to know and with bits that can be stuck."""
        self.work, self.vectors, self.modules = work, vectors, modules
        self.bench = self.build("first", {(bug.module, bug.site) for bug in bugs}, is_for_draw=not bugs)
        self.rows = sorted(line.split() for line in self.bench.run(vectors, range(1), ["+list"]).splitlines())
        self.instances: dict[str, Instance] = {}
        for scope, name, *values in self.listed("INSTANCE"):
            parameters = dict(pair.split("=") for pair in values)
            self.instances[scope] = Instance(modules[name], scope, parameters, self.owner(scope))
        self.planted = {
            bug: changed_site(self.bench, bug.module, bug.site, self.of(bug.module), [0] * LOOP_DEPTH, bug.name)
            for bug in bugs
        }

    def build(self, name: str, sites: Collection[tuple[Module, int]], is_for_draw: bool) -> Bench:
        sources = {
            module.name: module.simulated([site for own, site in sites if own is module], is_for_draw)
            for module in self.modules.values()
        }
        public = [(name, register) for name in sources for register in self.modules[name].registers if is_for_draw]
        return Bench(self.work / name, self.vectors, sources, sorted(public))

    def listed(self, kind: str) -> list[list[str]]:
        return [row[1:] for row in self.rows if row[:1] == [kind]]

    def owner(self, scope: str) -> Instance | None:
        return (self.instances.get(scope) or self.owner(scope.rpartition(".")[0])) if scope else None

    def of(self, module: Module) -> list[Instance]:
        return [instance for instance in self.instances.values() if instance.module is module]

    def draw(self, count: int, by_line: bool, modules: str, dice: random.Random) -> list[Fault]:
        """Each bit of state is equally likely. So is each copy of an operator; or `by_line`, each that is written."""
        wanted = [instance for instance in self.instances.values() if re.search(modules, instance.module.name)]
        if not wanted:
            raise RuntimeError(f"no module of this design matches `{modules}`")
        # By instance and place: the turns of the generate loops in which that block exists.
        blocks: dict[tuple[str, int], list[list[int]]] = {}
        for scope, place, *pairs in self.listed("BLOCK"):
            if instance := self.owner(scope):
                blocks.setdefault((instance.scope, int(place)), []).append([int(pair[2:]) for pair in pairs])
        counts: Counter[tuple[str, int]] = Counter()
        for scope, pair in self.listed("COPIES"):
            if instance := self.owner(scope):
                number, turns_made = map(int, pair.split("="))
                counts[instance.scope, number] += turns_made
        states = [
            (scope, name, int(bits))
            for scope, name, bits in self.listed("STATE")
            if (instance := self.owner(scope)) and instance in wanted and name in instance.module.registers
        ]
        operators = [
            (instance, number, turns)
            for instance in wanted
            for number, site in enumerate(instance.module.sites)
            if (turns := blocks.get((instance.scope, site.place.block))) and (by_line or site.right in CHANGES)
        ]
        copies = [
            sum(counts[instance.scope, n] for n in instance.module.copies(instance.module.sites[site].place))
            for instance, site, _ in operators
        ]
        sizes = [bits for _, _, bits in states]
        print(f"The design has {sum(sizes)} bits of state, and {sum(copies)} copies of {len(operators)} operators")
        stuck = [
            stuck_bit(self.bench, scope, name, dice.randrange(bits), dice.randrange(2))
            for scope, name, bits in dice.choices(states, sizes, k=count - count // 2)
        ]
        drawn = dice.choices(operators, None if by_line else copies, k=count // 2)
        bench = self.build("operators", {(instance.module, site) for instance, site, _ in drawn}, is_for_draw=False)
        changed = []
        for instance, site, turns in drawn:
            outer = dice.choice(turns)
            inner = [dice.randrange(1 << 30) for _ in range(len(outer), LOOP_DEPTH)]
            changed.append(changed_site(bench, instance.module, site, [instance], outer + inner))
        return stuck + changed
