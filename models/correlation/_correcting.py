"""Chooses the correlations that suit a hull, and applies them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from statistics import geometric_mean

import numpy as np

from models.correlation._line import LEAST_PAIRS, Line, fit_line
from models.correlation._pairs import SYMBOLS, Mesh, Pair
from wakedb.entry import Factors

_WORDS = {
    "standard": "the standard mesh",
    "fine": "the fine mesh",
    "other": "your own CFD",
    "tank": "the tank",
}


@dataclass(frozen=True, kw_only=True)
class Correlation:
    """One factor from `mesh` to `reference`. `line` is None if the pairs are too few.

    `family` is None where it rests on the pairs of every family.
    """

    factor: str
    mesh: str
    reference: str
    family: str | None
    pairs: tuple[Pair, ...]
    line: Line | None

    @property
    def title(self) -> str:
        return f"from {_WORDS[self.mesh]} to {_WORDS[self.reference]}"


@dataclass(frozen=True, kw_only=True)
class Correction:
    """What `reference` should give for a `computed` factor, and that value's 90% interval."""

    computed: float
    value: float
    half_width: float
    reference: str
    note: str


@dataclass(frozen=True, kw_only=True)
class Corrected:
    """`factors` are corrected where `corrections` has their name, and else as they came.

    A corrected 1-wT belongs to `reynolds_ratio` times the computation's Reynolds number.
    """

    factors: Factors
    corrections: Mapping[str, Correction]
    reynolds_ratio: float
    warnings: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence for each correction."""
        return tuple(
            f"{SYMBOLS[name]} {each.computed:.4f} becomes {each.value:.4f} ± "
            f"{each.half_width:.4f} (90%): {each.note}."
            for name, each in self.corrections.items()
        )


class Correlations:
    """Every correlation that these pairs give. Each is fitted once, when first needed."""

    def __init__(self, pairs: Iterable[Pair]) -> None:
        self.pairs = tuple({pair.key: pair for pair in pairs}.values())
        self._counts = Counter(
            (*pair.key[:2], name, pair.family) for pair in self.pairs for name in pair.values
        )
        self._fitted: dict[tuple[str, str, str, str | None], Correlation] = {}

    def listed(self) -> list[Correlation]:
        """Those of each family that has enough pairs, and those on all pairs where they differ."""
        found: dict[object, Correlation] = {}
        for reference, mesh, family in sorted({(*p.key[:2], p.family) for p in self.pairs}):
            for factor in SYMBOLS:
                for each in (self._for(factor, mesh, reference, f) for f in (family, None)):
                    if each.pairs:
                        found.setdefault((reference, mesh, factor, _hulls(each)), each)
        order = list(SYMBOLS)
        return sorted(
            found.values(),
            key=lambda each: (
                each.reference,
                each.mesh,
                each.family or "~",
                order.index(each.factor),
            ),
        )

    def correct(
        self, factors: Factors, *, family: str | None = None, mesh: Mesh | str = Mesh.STANDARD
    ) -> Corrected:
        """Each factor goes to the tank if the pairs reach it, and else to the fine mesh.

        CT is left out if 1+K changes. Without `family`, the pairs of every family are used.
        """
        corrections, ratio = {}, 1.0
        doubts: dict[str, list[str]] = {}
        for name, symbol in SYMBOLS.items():
            computed = getattr(factors, name)
            if computed is None or not (route := self._route(name, Mesh(mesh).value, family)):
                continue
            corrections[name], outside = _follow(route, computed)
            for doubt in (*outside, *(_of_family(step, family) for step in route)):
                doubts.setdefault(doubt, []).append(symbol)
            ratios = [pair.reynolds_ratio for pair in route[-1].pairs if pair.reynolds_ratio]
            if name == "one_minus_wt" and ratios:
                ratio = geometric_mean(ratios)
        changed = {name: each.value for name, each in corrections.items()}
        return Corrected(
            factors=replace(
                factors, ct=None if "form_factor" in changed else factors.ct, **changed
            ),
            corrections=corrections,
            reynolds_ratio=ratio,
            warnings=tuple(f"{', '.join(of)}: {doubt}" for doubt, of in doubts.items() if doubt),
        )

    def _route(self, factor: str, mesh: str, family: str | None) -> list[Correlation]:
        """Tank pairs hold for the mesh they were computed on, so the other mesh goes by that."""
        routes: dict[str, list[tuple[str, ...]]] = {
            "standard": [("tank",), ("fine", "tank"), ("fine",)],
            "fine": [("tank",), ("standard", "tank")],
            "other": [("tank",)],
        }
        for stops in routes[mesh]:
            legs = zip((mesh, *stops), stops, strict=False)
            route = [self._for(factor, start, end, family) for start, end in legs]
            if all(step.line for step in route):
                return route
        return []

    def _for(self, factor: str, mesh: str, reference: str, family: str | None) -> Correlation:
        """On the family's own pairs if they are enough, and else on all."""
        kind = ("fine", "standard") if reference == "standard" else (reference, mesh)
        family = family if family and self._counts[*kind, factor, family] >= LEAST_PAIRS else None
        key = factor, mesh, reference, family
        if key not in self._fitted:
            pairs = tuple(
                pair
                for pair in self.pairs
                if pair.key[:2] == kind and factor in pair.values and family in (None, pair.family)
            )
            columns = np.array([pair.values[factor] for pair in pairs]).reshape(-1, 2).T
            self._fitted[key] = Correlation(
                factor=factor,
                mesh=mesh,
                reference=reference,
                family=family,
                pairs=pairs,
                line=fit_line(*(columns[::-1] if reference == "standard" else columns)),
            )
        return self._fitted[key]


def _hulls(correlation: Correlation) -> tuple[str, ...]:
    return tuple(pair.hull for pair in correlation.pairs)


def _follow(route: list[Correlation], computed: float) -> tuple[Correction, list[str]]:
    """Also returns a warning for each step that is taken outside its pairs."""
    value, width, steps, outside = computed, 0.0, [], []
    for step in route:
        line = step.line
        assert line
        if not line.covers(value):
            outside.append(
                f"{value:.3f} is outside the {line.low:.3f} to {line.high:.3f} that the "
                f"correlation {step.title} was fitted on, and nothing has checked it there."
            )
        value, width = line(value), math.hypot(line.slope * width, line.half_width(value))
        steps.append(
            f"{step.title} by {'a line' if line.sloped else 'an offset'} of {line.pairs} hulls"
        )
    correction = Correction(
        computed=computed,
        value=value,
        half_width=width,
        reference=route[-1].reference,
        note=f"corrected {', then '.join(steps)}",
    )
    return correction, outside


def _of_family(step: Correlation, family: str | None) -> str:
    """A warning, or nothing if the pairs are the family's own or no family was named."""
    if not family or step.family:
        return ""
    theirs = ", ".join(sorted({pair.family or "no named family" for pair in step.pairs}))
    return (
        f"the correlation {step.title} has fewer than {LEAST_PAIRS} hulls of the family {family}, "
        f"and rests on those of {theirs}. Its interval does not allow for that."
    )
