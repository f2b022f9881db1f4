"""What the commands that run RANS take and print alike."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from solvers.rans import Solution

MeshOption = Annotated[
    str,
    typer.Option(help="standard, fine (three times the cells) or coarse (for trying things out)."),
]


def solution_result(solution: "Solution") -> dict[str, Any]:
    return {
        "mean_axial": solution.wake.mean_axial,
        **asdict(solution.factors),
        "provenance": asdict(solution.provenance),
    }


def solution_lines(solution: "Solution") -> list[str]:
    factors, details = solution.factors, solution.provenance.details
    return [
        f"Double-body RANS at Reynolds number {solution.provenance.reynolds:.3g}, no rudder: "
        f"{details['mesh']} mesh, {details['cells']:,} cells, {details['iterations']} iterations",
        f"  Nominal 1-w  {solution.wake.mean_axial:.3f}",
        f"  CT           {factors.ct:.3e}",
        f"  1+K          {factors.form_factor:.3f}",
        f"  1-t          {factors.one_minus_t:.3f}",
        f"  1-wT         {factors.one_minus_wt:.3f}",
    ]
