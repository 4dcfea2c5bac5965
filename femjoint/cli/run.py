"""femjoint run"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from femjoint.analysis import Interrupted, Run
from femjoint.cli.terminal import Ticker, show_summary, warn
from femjoint.files import read_text
from femjoint.io.model_file import load_model
from femjoint.io.output import to_json, write_output
from femjoint.joints.keys import at_key


def run(
    model: Annotated[Path, typer.Argument(help="The model file.", show_default=False)],
    out: Annotated[
        Path | None, typer.Option(help="Write the result, tables, VTU series and report to this folder.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the result, as JSON.")] = False,
) -> None:
    """Trace a joint and print a summary.

    Exit status: 0, the goal was reached; 1, the joint failed first or the solver stalled; 2, bad input.
    """
    joint = load_model(model)
    joint.source = read_text(model)
    with at_key(str(model)):
        path = Run(joint)
    ticker = Ticker()
    try:
        result = path.finish(
            lambda at: ticker.show(
                f"step {at.step}: factor {at.factor:.6g}, displacement {at.displacement:.4g}"
            )
        )
    except Interrupted as interrupted:
        result = interrupted.result
    ticker.close()
    # Printed first, so that a folder that cannot be written does not lose the answer.
    if json:
        print(to_json(result))
    else:
        show_summary(result)
    sys.stdout.flush()
    warn(result.warnings)
    if out is not None:
        write_output(result, out)
    raise typer.Exit(0 if result.goal_reached else 1)
