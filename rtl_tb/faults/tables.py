"""As in a long run of `verify`, sound PE lanes look their results up in a table. Only a faulty lane computes."""

import re

from bench import RTL
from sites import Module

TABLE = RTL.parent / "src/verify/simulator/pe_table.svh"
FUNCTION = re.compile(r"function automatic [^;]* pe\(.*?endfunction", re.S)
# Its last argument is there only if the function is switchable, and holds in the faulty lane.
CALL = re.compile(r"(llrs_o\[[^;]*\] =)\s*pe\(((?:[^,;]*,){3}[^,;]*)(?:,([^;]*))?\);")


def with_table(module: Module, text: str) -> str:
    """`text` is the module's, as it is or with switchable faults."""
    function = FUNCTION.search(module.text)
    if function is None:
        return text
    shared, table = TABLE.read_text().replace("ARRAY", module.name).split("// In the module:")
    sound = re.sub(r"\bpe\b", "sound_pe", f"{function[0]}\n{table}")

    def lane(call: re.Match[str]) -> str:
        result, arguments, is_faulty = call.groups()
        looked_up = f"{result} `PPP_LOOK_UP({arguments});"
        return f"if ({is_faulty}) {result} pe({arguments}, 1'b1); else {looked_up}" if is_faulty else looked_up

    text, calls = CALL.subn(lane, text.replace("endfunction", f"endfunction\n{sound}"))
    if calls != 1:
        raise RuntimeError(f"{module.name} does not call pe once")
    return f"{shared}{text}`undef PPP_LOOK_UP\n"
