"""What a release promises, as plain data. Run this to add to the record; it never changes an entry.

python -m tests.released.record
"""

import inspect
import json
from pathlib import Path

import typer
from pydantic import BaseModel

import femjoint as fj
from femjoint import extend
from femjoint.cli import app
from femjoint.results.result import State

HERE = Path(__file__).parent
INTERFACE = HERE / "interface.txt"


def arguments(name, function):
    """One line for each way of passing each argument."""
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name == "self" or argument.name.startswith("_"):
            continue
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield f"{name}({'*' if argument.kind == argument.VAR_POSITIONAL else '**'})"
            continue
        if argument.kind != argument.POSITIONAL_ONLY:
            yield f"{name}({argument.name}=)"
        if argument.kind != argument.KEYWORD_ONLY:
            yield f"{name}({argument.name} at {position})"


def python_names():
    for module in (fj, extend):
        for name in module.__all__:
            item, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            if inspect.isfunction(item) or (inspect.isclass(item) and not issubclass(item, BaseException)):
                yield from arguments(name, item)
    for cls in (fj.Model, fj.Run, fj.Result, State, fj.Law, fj.Element, extend.Reading, extend.Joint):
        for key, member in inspect.getmembers(cls):
            if not key.startswith("_") and not (cls is extend.Joint and hasattr(BaseModel, key)):
                yield f"{cls.__name__}.{key}"
                if inspect.isfunction(member) and member.__module__.startswith("femjoint"):
                    yield from arguments(f"{cls.__name__}.{key}", member)


def flags(name, command):
    yield name
    for option in command.params:
        yield from (f"{name} {flag}" for flag in (*option.opts, *option.secondary_opts) if flag[0] == "-")
    for key, own in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {key}", own)


def interface():
    return {*python_names(), *flags("$ femjoint", typer.main.get_command(app))}


if __name__ == "__main__":
    INTERFACE.touch()
    INTERFACE.write_text("\n".join(sorted({*INTERFACE.read_text().splitlines(), *interface()})) + "\n")
    for model in HERE.glob("format-*/*.toml"):
        if not model.with_suffix(".npz").exists():
            result = fj.solve(fj.load_model(model))
            fj.save_result(result, model.with_suffix(".npz"))
            model.with_suffix(".json").write_text(json.dumps(result.to_dict()) + "\n")
