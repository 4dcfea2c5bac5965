"""femjoint check"""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from femjoint.analysis import Run
from femjoint.cli.terminal import plain, show_lines, warn
from femjoint.io.model_file import load_model
from femjoint.io.plots import plot, save_figure
from femjoint.joints.keys import at_key


def check(
    model: Annotated[Path, typer.Argument(help="The model file.", show_default=False)],
    out: Annotated[
        Path | None, typer.Option(help="The picture to write; by default MODEL-check.png, here.")
    ] = None,
) -> None:
    """Check a model and draw it, without solving."""
    joint = load_model(model)
    with at_key(str(model)):
        run = Run(joint)
    counts = Counter(member.element.kind for member in joint.members.values())
    counts["plate cell"] = sum(len(plate.mesh.areas) for plate in joint.plates.values())
    show_lines(
        [
            ("Model", f"{joint.title or model.name} is a valid [{joint.joint}], in {joint.units}"),
            (
                "Elements",
                ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count),
            ),
            *(("Note", note) for note in joint.notes),
        ]
    )
    warn(run.warnings)
    picture = out or Path(f"{model.stem}-check.png")
    save_figure(plot(joint), picture)
    print(f"Wrote {plain(str(picture))}")
