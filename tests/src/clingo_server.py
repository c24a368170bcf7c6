"""Serves clingo to the differential tests: one JSON request a line, and one reply.

A request has a "format", "text" or "aspif", and a "program". The reply lists its
answers with their costs. For text, it also has gringo's aspif.
"""

import json
import sys
import tempfile
from pathlib import Path

import clingo

ARGUMENTS = ["0", "--opt-mode=enum", "--warn=none"]


def answers(control: clingo.Control) -> list[tuple[list[str], list[int]]]:
    """Every answer, as its shown atoms and its costs."""
    with control.solve(yield_=True) as models:
        return [([str(a) for a in m.symbols(shown=True)], m.cost) for m in models]


def reply(request: dict[str, str], scratch: Path) -> dict[str, object]:
    """Solves one program."""
    control = clingo.Control(ARGUMENTS)
    if request["format"] == "aspif":
        scratch.write_text(request["program"], encoding="utf-8")
        control.load_aspif([str(scratch)])
        return {"answers": answers(control)}
    control.register_backend(clingo.BackendType.Aspif, str(scratch))
    control.add(request["program"])
    control.ground([("base", [])])
    found = answers(control)
    del control  # Closes the file.
    aspif = scratch.read_text(encoding="utf-8")
    # clingo does not end the step if the grounder finds a contradiction.
    return {"answers": found, "aspif": aspif.removesuffix("\n0\n").rstrip() + "\n0\n"}


def main() -> None:
    """Announces the version, and then replies until the input ends."""
    print(json.dumps({"version": clingo.__version__}), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for line in sys.stdin:
            try:
                result = reply(json.loads(line), Path(folder, "program.aspif"))
            except RuntimeError as error:
                result = {"error": str(error)}
            print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
