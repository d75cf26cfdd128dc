"""Finds the operators of a module of the RTL, and rewrites the module so that any one can be changed at run time."""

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
    """One operator."""

    start: int
    operator: str
    line: int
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
        self._expressions: list[tuple[int, int]] = []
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
                if is_open and "unused" not in words[at - 1]:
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
        self._expressions.append(expression)
        for at in range(first, end):
            if words[at] in self._functions and words[at + 1] == "(":
                self._arguments[tokens[self._closers[at + 1]].start()] = f", {guard}"
                self._calls.append((words[at], place))
        at = first
        while at < end:
            # Indices, widths and sums of parameters mostly shape the circuit, and are not part of it.
            if words[at] == "[" or (words[at] == "(" and words[self._closers[at] + 1] in "'{"):
                at = self._closers[at]
            elif words[at] in CHANGES and not (CONSTANT.fullmatch(words[at - 1]) and CONSTANT.fullmatch(words[at + 1])):
                start = tokens[at].start()
                line = self.text.count("\n", 0, start) + 1
                self.sites.append(Site(start, words[at], line, expression, guard, place))
            at += 1

    def copies(self, place: Place) -> list[int]:
        """The numbers under which `listing` counts the copies of a place. A function's own loops are left out."""
        if place.function is None:
            return [self._counted().index(place)]
        callers = [caller for function, caller in self._calls if function == place.function]
        return [copy for caller in callers for copy in self.copies(caller)]

    def _counted(self) -> list[Place]:
        places = [site.place for site in self.sites] + [place for _, place in self._calls]
        return [place for place in dict.fromkeys(places) if place.function is None]

    def rewritten(self, numbers: Collection[int], declarations: str) -> str:
        """The module with these sites switchable. `declarations` gives their `fault_on_` and each `fault_turn_`."""

        def piece(start: int, end: int, changed: Site | None = None) -> str:
            edits = [(place, 0, text) for place, text in self._arguments.items() if start <= place < end]
            edits += [(changed.start, len(changed.operator), CHANGES[changed.operator])] if changed else []
            text = self.text[start:end]
            for place, length, new in sorted(edits, reverse=True):
                text = text[: place - start] + new + text[place - start + length :]
            return text

        parts, done = [self.text[: self._body], declarations], self._body
        for start, end in sorted({self.sites[number].expression for number in numbers}):
            parts += [piece(done, start), "("]
            for number in sorted(numbers):
                site = self.sites[number]
                if site.expression == (start, end):
                    parts.append(f"fault_on_{number} && {site.guard} ? ({piece(start, end, site)}) : ")
            parts += ["(", piece(start, end), "))"]
            done = end
        return "".join(parts) + piece(done, len(self.text))

    def with_inner_registers(self) -> tuple[str, set[str]]:
        """The listing and its registers, with a variable behind each registered output, which Verilator would merge."""
        head, body = self.text[: self._body], self.listing()[self._body :]
        registers = set(self.registers)
        for width, name in re.findall(r"\boutput +logic +(\[.*?\] +)?(\w+)", head):
            if name in self.registers:
                body = re.sub(rf"(?<![.\w]){name}\b", f"{name}_q", body)
                body = f" logic {width}{name}_q; assign {name} = {name}_q;{body}"
                registers ^= {name, f"{name}_q"}
        return head + body, registers

    def switchable(self, numbers: Collection[int]) -> str:
        """The module as a simulator takes it: plusargs switch on an instance's faults."""
        turns = range(LOOP_DEPTH)
        declarations = "".join(f" bit fault_on_{number};" for number in numbers)
        declarations += "".join(f" int unsigned fault_turn_{depth};" for depth in turns)
        reads = "".join(f'fault_on_{n} = $test$plusargs($sformatf("%m:site_{n};")) != 0; ' for n in numbers)
        reads += "".join(f'void\'($value$plusargs($sformatf("%m:turn_{d}=%%d"), fault_turn_{d})); ' for d in turns)
        return self.rewritten(numbers, f"{declarations} initial begin {reads}end")

    def listing(self) -> str:
        """The module with a plusarg that prints its instances, and the generate blocks that each one has."""

        def line(head: str, values: Mapping[str, str]) -> str:
            shown = "".join(f" {name}%0d" for name in values) + '"' + "".join(f", {v}" for v in values.values())
            return f' initial if ($test$plusargs("list")) $display("{head}{shown});'

        text = self.text
        for place, turns in sorted(self._blocks.items(), reverse=True):
            added = line(f"BLOCK %m {place}", {f"{depth}=": turn for depth, turn in enumerate(turns)})
            for number, counted in enumerate(self._counted()):
                if counted.block == place:
                    shown = f'$display("COPIES %m {number} %0d", count_{number})'
                    count = f"count_{number} = 0; {counted.loops}count_{number}++; {shown};"
                    added += f' int count_{number}; initial if ($test$plusargs("list")) begin {count} end'
            if place == self._body:
                added += line(f"INSTANCE %m {self.name}", {f"{name}=": name for name in self.parameters})
            text = text[:place] + added + text[place:]
        return text

    def fixed(self, numbers: Collection[int], turns: Collection[int]) -> str:
        """The module with these faults always on."""
        values = [f"fault_turn_{depth} = {turn}" for depth, turn in enumerate(turns)]
        values += [f"fault_on_{number} = 1" for number in numbers]
        return self.rewritten(numbers, f" localparam int {', '.join(values)};")

    def changed_expression(self, other: str) -> tuple[int, int] | None:
        """The one expression in which another text of the module differs, if it differs in no more."""
        before, after = (len(commonprefix([self.text[::step], other[::step]])) for step in (1, -1))  # noqa: RUF071
        for start, end in self._expressions:
            inside = other[start : len(other) - len(self.text) + end]
            if start <= before and len(self.text) - end <= after and inside.strip() and ";" not in inside:
                return start, end
        return None

    def with_bugs(self, bugs: Mapping[int, str]) -> str:
        """The module with a plusarg for each of its other texts, which must each differ in one expression."""
        text = self.text
        for start, end in sorted({*filter(None, map(self.changed_expression, bugs.values()))}, reverse=True):
            choices = "".join(
                f"planted_{number} ? ({other[start : len(other) - len(self.text) + end]}) : "
                for number, other in bugs.items()
                if self.changed_expression(other) == (start, end)
            )
            text = f"{text[:start]}({choices}({text[start:end]})){text[end:]}"
        switches = "".join(
            f' bit planted_{n}; initial planted_{n} = $test$plusargs("planted_{n};") != 0;' for n in bugs
        )
        return text[: self._body] + switches + text[self._body :]
