"""The duct that saves most behind one hull."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from solvers.duct import Loading, calibrated_range, duct_effects
from wakedb.duct import Duct, check_fit
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc
from wakedb.wake import Wake

_STEPS = {"diameter_ratio": 0.05, "chord_ratio": 0.04, "opening_angle_deg": 2.0}


def choose_duct(
    hull: Hull, disc: PropellerDisc, wake: Wake, loading: Loading, fixed: Mapping[str, float]
) -> Duct:
    """Sizes that are not `fixed` are searched. Ducts that the model is calibrated for win."""
    choices = {
        name: [fixed[name]]
        if name in fixed
        else np.arange(low, high + 1e-9, _STEPS[name]).round(3).tolist()
        for name, (low, high) in calibrated_range().items()
    }
    ducts = [Duct(**dict(zip(choices, each, strict=True))) for each in product(*choices.values())]
    effects = [duct_effects(wake.vector, duct, loading) for duct in ducts]
    refusal = None
    for index in np.lexsort(np.transpose([(-e.saving[0], len(e.warnings)) for e in effects])):
        try:
            check_fit(hull, disc, ducts[index])
        except InputError as error:
            refusal = error
        else:
            return ducts[index]
    raise InputError(f"No such duct fits this stern. {refusal}")
