"""Finds the operators of a module of the RTL, and rewrites the module so that a fault is switched on at run time."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from os.path import commonprefix

# fmt: off
CHANGES = {
    "&&": "||", "||": "&&", "==": "!=", "!=": "==", "+": "-", "-": "+", "&": "|", "|": "&", "^": "|",
    "<<": ">>", ">>": "<<", "<": "<=", "<=": "<", ">": ">=", ">=": ">", "!": "", "~": "",
}
# fmt: on
CHANGED_CONSTANTS = {"1'b0": "1'b1", "1'b1": "1'b0", "'0": "'1", "'1": "'0"}
TOKEN = re.compile(r"\d*'[bdho]\w+|'[01]|[`$]?\w+|\+:|-:|\+\+|--|\*\*|>>>|<<|>>|&&|\|\||[<>=!]=|\S")
CONSTANT = re.compile(r"[A-Z_][A-Z_\d]*|\d.*")
COUNTING = re.compile(r"\((?:int|genvar) (\w+) = ([^;]+); \1 (<=?) ([^;]+); \1\+\+\)")
DECLARATIONS = {"module", "parameter", "localparam", "typedef", "logic", "wire", "int", "function"}
LOOP_DEPTH = 4


@dataclass(frozen=True)
class Loop:
    turn: str
    """Counts its turns from 0."""
    guard: str
    """Holds in the faulty turn."""
    header: str
    """As it is written, or empty for a generate loop."""


@dataclass(frozen=True)
class Place:
    """What a piece of the text is repeated by."""

    block: int
    """Where the body of the generate block around it starts, or the module's."""
    loops: str
    """The headers of the other loops around it."""
    function: str | None


@dataclass(frozen=True)
class Site:
    """One operator or constant, or a planted bug."""

    start: int
    right: str
    wrong: str
    expression: tuple[int, int]
    """Where the expression around it starts and ends."""
    guard: str
    """Holds in one turn of the loops around it."""
    place: Place


def without_comments(text: str) -> str:
    """Nor assertions. Lines keep their numbers."""
    text = re.sub(r"//.*|/\*.*?\*/", "", text)
    return re.sub(r"`ifndef SYNTHESIS.*?`endif", lambda found: "\n" * found[0].count("\n"), text, flags=re.S)


def specialised(text: str, name: str, parameters: Mapping[str, str]) -> str:
    """A module under another name, with these values as its parameters' defaults."""
    text = re.sub(
        r"\bparameter int (\w+) = [^,\n]+", lambda old: f"parameter int {old[1]} = {parameters[old[1]]}", text
    )
    return re.sub(r"\bmodule \w+", f"module {name}", text, count=1)


class Module:
    """The text of a file of the RTL, without comments and assertions."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = without_comments(text)
        self.parameters: list[str] = re.findall(r"\bparameter int (\w+)", self.text)
        self.registers: set[str] = set()
        self.sites: list[Site] = []
        self._expressions: dict[tuple[int, int], Place] = {}
        self._tokens = list(TOKEN.finditer(self.text))
        self._words = [token[0] for token in self._tokens]
        self._closers = self._match_brackets()
        self._body = self._tokens[self._words.index(";")].end()
        functions = set(re.findall(r"\bfunction automatic [^(;]*?(\w+)\(", re.sub(r"\[[^\]]*\]", "", self.text)))
        constants = " ".join(re.findall(r"\blocalparam[^;]*;", self.text[self._body :]))
        # A function learns from a further argument whether its caller is in the faulty turn.
        self._functions = {name for name in functions if not re.search(rf"\b{name}\(", constants)}
        self._arguments: dict[int, str] = {}
        # For each generate block, the turn that each loop around it is in.
        self._blocks: dict[int, list[str]] = {self._body: []}
        self._open_blocks = [self._body]
        self._calls: list[tuple[str, Place]] = []
        self._scan()

    def _match_brackets(self) -> dict[int, int]:
        closers, opened = {}, []
        for at, word in enumerate(self._words):
            if word in "([{":
                opened.append(at)
            elif word in ")]}":
                closers[opened.pop()] = at
        return closers

    def _next(self, at: int, wanted: str) -> int:
        while self._words[at] != wanted:
            at = self._closers.get(at, at) + 1
        return at

    def _scan(self) -> None:
        words, at = self._words, 0
        blocks: list[Loop | None] = []
        loop, function = None, None
        while at < len(words):
            word = words[at]
            guard = " && ".join(["fault_here" if function else "1'b1", *(loop.guard for loop in blocks if loop)])
            place = Place(self._open_blocks[-1], "".join(loop.header for loop in blocks if loop), function)
            is_open = function is None or function in self._functions
            if word in DECLARATIONS:
                if word == "function":
                    bracket = self._next(at, "(")
                    function = words[bracket - 1]
                    if function in self._functions:
                        self._arguments[self._tokens[self._closers[bracket]].start()] = ", input logic fault_here"
                at = self._next(at, ";")
            elif word == "endfunction":
                function = None
            elif word == "for":
                end = self._closers[at + 1]
                loop = self._turn(at + 1, end, len([*filter(None, blocks)])) if words[end + 1] == "begin" else None
                at = end
            elif word == "begin":
                blocks.append(loop)
                loop = None
                is_generated = words[at + 1] == ":" and words[at + 2].startswith("g_")
                self._open_blocks.append(self._tokens[at + 2].end() if is_generated else self._open_blocks[-1])
                self._blocks.setdefault(self._open_blocks[-1], [outer.turn for outer in blocks if outer])
            elif word == "end":
                blocks.pop()
                self._open_blocks.pop()
            elif word == "if":
                end = self._closers[at + 1]
                if is_open and words[end + 1 : end + 3] != ["begin", ":"]:
                    self._add_sites(at + 2, end, guard, place)
                at = end
            elif word in ("=", "<="):
                if word == "<=":
                    self._add_registers(at)
                end = self._next(at, ";")
                if is_open:
                    self._add_sites(at + 1, end, guard, place)
                at = end
            elif word.endswith("_i") and words[at - 1] == "." and words[at + 1] == "(":
                self._add_sites(at + 2, self._closers[at + 1], guard, place)
                at = self._closers[at + 1]
            elif word in "[{" or (word == "(" and words[at + 1][0] not in ".`"):
                at = self._closers[at]
            at += 1

    def _turn(self, first: int, last: int, depth: int) -> Loop | None:
        """None unless the loop counts up."""
        header = COUNTING.fullmatch(self.text[self._tokens[first].start() : self._tokens[last].end()])
        if header is None or depth >= LOOP_DEPTH:
            return None
        counter, start, comparison, end = header.groups()
        turn, turns = f"{counter} - ({start})", f"({end}) - ({start}) + {int(comparison == '<=')}"
        text = "" if "genvar" in header[0] else f"for {header[0]} "
        return Loop(turn, f"{turn} == fault_turn_{depth} % ({turns})", text)

    def _add_registers(self, arrow: int) -> None:
        openers = {closer: opener for opener, closer in self._closers.items()}
        at = arrow - 1
        while self._words[at] == "]":
            at = openers[at] - 1
        targets = self._words[openers[at] : at] if self._words[at] == "}" else [self._words[at]]
        self.registers.update(word for word in targets if word.isidentifier() and word.islower())

    def _add_sites(self, first: int, end: int, guard: str, place: Place) -> None:
        words, tokens = self._words, self._tokens
        expression = (tokens[first].start(), tokens[end - 1].end())
        self._expressions[expression] = place
        for at in range(first, end):
            if words[at] in self._functions and words[at + 1] == "(":
                self._arguments[tokens[self._closers[at + 1]].start()] = f", {guard}"
                self._calls.append((words[at], place))
        at, changes = first, CHANGES | CHANGED_CONSTANTS
        while at < end:
            # Indices, widths and sums of parameters mostly shape the circuit, and are not part of it.
            if words[at] == "[" or (words[at] == "(" and words[self._closers[at] + 1] in "'{"):
                at = self._closers[at]
            elif words[at] in changes and not (CONSTANT.fullmatch(words[at - 1]) and CONSTANT.fullmatch(words[at + 1])):
                self.sites.append(Site(tokens[at].start(), words[at], changes[words[at]], expression, guard, place))
            at += 1

    def plant(self, right: str, wrong: str) -> int:
        """Adds a site that acts in every turn of its loops, and gives its number."""
        if self.text.count(right) != 1:
            raise RuntimeError(f"not exactly once in {self.name}: {right}")
        start = self.text.index(right)
        same = len(commonprefix([right, wrong]))  # noqa: RUF071
        start, right, wrong = start + same, right[same:], wrong[same:]
        while right and right[-1:] == wrong[-1:]:
            right, wrong = right[:-1], wrong[:-1]
        for (first, end), place in self._expressions.items():
            if first <= start <= end - len(right):
                self.sites.append(Site(start, right, wrong, (first, end), "1'b1", place))
                return len(self.sites) - 1
        raise RuntimeError(f"not within one expression of {self.name}: {right}")

    def copies(self, place: Place) -> list[int]:
        """The numbers under which `simulated` counts the copies of a place. A function's own loops are left out."""
        if place.function is None:
            return [self._counted().index(place)]
        callers = [caller for function, caller in self._calls if function == place.function]
        return [copy for caller in callers for copy in self.copies(caller)]

    def _counted(self) -> list[Place]:
        places = [site.place for site in self.sites] + [place for _, place in self._calls]
        return [place for place in dict.fromkeys(places) if place.function is None]

    def _rewritten(self, numbers: Collection[int], additions: Mapping[int, str]) -> str:
        """The module with these sites switchable. The additions must declare their `fault_on_` and `fault_turn_`."""

        def piece(start: int, end: int, *changed: Site) -> str:
            edits = [(at, 0, text) for at, text in [*self._arguments.items(), *additions.items()] if start <= at < end]
            edits += [(site.start, len(site.right), site.wrong) for site in changed]
            text = self.text[start:end]
            for at, length, new in sorted(edits, reverse=True):
                text = text[: at - start] + new + text[at - start + length :]
            return text

        text, done = "", 0
        for start, end in sorted({self.sites[number].expression for number in numbers}):
            sites = [(n, self.sites[n]) for n in sorted(numbers) if self.sites[n].expression == (start, end)]
            choices = "".join(f"fault_on_{n} && {site.guard} ? ({piece(start, end, site)}) : " for n, site in sites)
            text, done = f"{text}{piece(done, start)}({choices}({piece(start, end)}))", end
        return text + piece(done, len(self.text))

    def simulated(self, numbers: Collection[int], counts_copies: bool) -> str:
        """The module with a plusarg for each of these sites in each instance. `+list` prints what is built."""

        def show(head: str, values: Mapping[str, str], before: str = "") -> str:
            shown = "".join(f" {name}=%0d" for name in values) + '"' + "".join(f", {v}" for v in values.values())
            return f' initial if ($test$plusargs("list")) begin {before}$display("{head}{shown}); end'

        switches = show(f"INSTANCE %m {self.name}", {name: name for name in self.parameters})
        for n in numbers:
            switches += f' bit fault_on_{n}; initial fault_on_{n} = $test$plusargs($sformatf("%m:site_{n};")) != 0;'
        for depth in range(LOOP_DEPTH):
            read = f'$value$plusargs($sformatf("%m:turn_{depth}=%%d"), fault_turn_{depth})'
            switches += f" int unsigned fault_turn_{depth}; initial void'({read});"
        additions = dict.fromkeys(self._blocks, "") | {self._body: switches}
        if counts_copies:
            for block, turns in self._blocks.items():
                additions[block] += show(f"BLOCK %m {block}", {str(depth): turn for depth, turn in enumerate(turns)})
            for n, place in enumerate(self._counted()):
                count = f"count_{n} = 0; {place.loops}count_{n}++; "
                additions[place.block] += f" int count_{n};" + show("COPIES %m", {str(n): f"count_{n}"}, count)
        return self._rewritten(numbers, additions)

    def fixed(self, numbers: Collection[int], turns: Collection[int]) -> str:
        """The module with these faults always on."""
        values = [f"fault_turn_{depth} = {turn}" for depth, turn in enumerate(turns)]
        values += [f"fault_on_{number} = 1" for number in numbers]
        return self._rewritten(numbers, {self._body: f" localparam int {', '.join(values)};"})
