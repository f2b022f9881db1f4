"""`wakedb info`: what the workspace holds, or all about one entry."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import typer

from pipelines.cli.console import HomeOption, JsonFlag, emit
from pipelines.inventory import QUANTITIES, case_summary, workspace_summary
from wakedb.store import Store

_LABELS = {key: label for key, (_, label) in QUANTITIES.items()} | {
    "shaft_height_m": "Shaft height, m",
    "propeller_x_m": "Propeller from AP, m",
    "wetted_area_m2": "Wetted area, m2",
    "wake_numbers": "Wake numbers, of 1080",
    "source": "Source",
    "family": "Family",
    "name": "Name",
    "shipped": "From the catalogue",
    "cause": "Failed",
    "message": "Message",
}


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e6 else f"{value:.4g}"
    # What a file put in a note must not steer the terminal.
    return "".join(each if each.isprintable() else " " for each in str(value))


def _line(label: str, value: Any) -> str:
    return f"  {_text(label):<23} {_text(value)}"


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.items())


def _family_lines(family: Mapping[str, Any]) -> Iterator[str]:
    kind = family["ship_type"]
    yield family["name"] + (f" ({kind})" if kind not in ("", family["name"]) else "")
    yield _line("Hulls", f"{family['hulls']}, of which {family['shipped']} from the catalogue")
    if family["sources"]:
        yield _line("Wakes", _counts(family["sources"]))
    if family["partial_wakes"]:
        yield _line("Partial wakes", family["partial_wakes"])
    if family["failures"]:
        yield _line("Failed cases", _counts(family["failure_causes"]))
    for key, span in family["ranges"].items():
        if span:
            yield _line(_LABELS[key], " to ".join(dict.fromkeys(map(_text, span.values()))))


def _listing(entries: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    keys = ("id", "family", "source", "lpp_m", "block_coefficient", "mean_axial", "name")
    rows = [["Id", "Family", "Source", "Lpp, m", "Cb", "1-w", "Name"]]
    rows += [
        [_text(entry[key]) if _known(entry[key]) else "-" for key in keys] for entry in entries
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _summary_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    yield f"Workspace: {summary['workspace']}"
    sources = f" ({_counts(summary['sources'])})" if summary["hulls"] else ""
    yield f"Hulls: {summary['hulls']}{sources}. Failed cases: {summary['failures']}."
    if not summary["hulls"]:
        yield "`wakedb add` stores your own hulls and wakes, and `wakedb generate` computes some."
    for family in summary["families"]:
        yield ""
        yield from _family_lines(family)
    if "entries" in summary:
        yield ""
        yield from _listing(summary["entries"])
        yield from (_text(f"{f['id']} failed: {f['cause']}") for f in summary["failed_cases"])


def _known(value: Any) -> bool:
    return value not in (None, "") and value == value


def _case_lines(case: Mapping[str, Any]) -> Iterator[str]:
    yield case["id"]
    yield from (_line(_LABELS[k], v) for k, v in case.items() if k in _LABELS and _known(v))
    for key, title in (("details", "Provenance"), ("parameters", "Generated from")):
        if case.get(key):
            yield title
            yield from (_line(name, value) for name, value in case[key].items())


def command(
    id: Annotated[str | None, typer.Argument(help="Show all about this entry or failure.")] = None,
    *,
    family: Annotated[str | None, typer.Option(help="Show only this family.")] = None,
    listed: Annotated[bool, typer.Option("--list", help="List every entry and failure.")] = False,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Show what the database holds, or where one entry came from."""
    store = Store(home)
    if id is None:
        summary = workspace_summary(store, family, listed=listed)
        emit(summary, _summary_lines(summary), as_json=as_json)
    else:
        case = case_summary(store, id)
        emit(case, _case_lines(case), as_json=as_json)
