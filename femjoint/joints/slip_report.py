"""The loads at which friction gives way."""

import numpy as np

from femjoint.results import Event, Figure, Findings, Result


def report_slip(result: Result, findings: Findings) -> None:
    """Only slips before the first failure count."""
    last = result.failures[0].step if result.failures else len(result.factor)
    first_slips: dict[str | None, Event] = {}
    for event in result.events:
        if event.kind == "slip" and event.step <= last:
            first_slips.setdefault(event.element, event)
    if not first_slips:
        return
    events = list(first_slips.values())
    findings.figures["first_slip_load"] = Figure(
        "First fastener slips at", _load_at(result, events[0]), result.load_dimension
    )
    gripping = [name for name in result.fastener_names if vars(result.model[name]).get("slip_load")]
    if first_slips.keys() >= set(gripping):
        findings.figures["slip_load"] = Figure(
            "All have slipped at", _load_at(result, events[-1]), result.load_dimension
        )


def _load_at(result: Result, event: Event) -> float:
    if event.located:
        return float(result.load[event.step])
    ends = np.array([event.step - 1, event.step])
    ends = ends[result.displacement[ends].argsort()]
    return float(np.interp(event.displacement, result.displacement[ends], result.load[ends]))
