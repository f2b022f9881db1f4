"""A user's family whose RANS is a known function of the hull: V-shaped sterns need less power."""

import math
from dataclasses import replace

from solvers.rans import RansFailure, Solution
from solvers.rans.numerics import RECIPE
from tests.design.families import TANKER, wake_at
from wakedb.entry import Entry, Factors, Provenance
from wakedb.forms import sample_variant
from wakedb.forms.checks import uv_index

FAMILY = replace(TANKER, name="own <b>")


def stand_in(hull, disc, mesh):
    shape = 10 * (uv_index(hull) - uv_index(FAMILY.parent))
    details = {"mesh": mesh, "recipe": RECIPE}
    return Solution(
        # As with RANS, no two hulls have just the same wake.
        wake=wake_at([0, shape, 0, 0], faster=1e-3 * math.sin(1e7 * hull.half_breadths.std())),
        factors=Factors(
            # The fine mesh sees the opposite trend, so it confirms no gain.
            form_factor=1.27 + (-0.04 if mesh == "fine" else 0.04) * shape,
            one_minus_t=0.85,
            one_minus_wt=0.58 - 0.005 * shape,
        ),
        provenance=Provenance(source="rans", reynolds=FAMILY.reynolds, details=details),
    )


def failing(hull, disc, mesh):
    raise RansFailure("diverged", "The flow blew up.")


def variants(count):
    for number in range(count):
        variant = sample_variant(FAMILY, number)
        solution = stand_in(variant.hull, variant.disc, "standard")
        yield Entry(id=f"own-{number:04d}", family=FAMILY.name, **vars(variant), **vars(solution))
