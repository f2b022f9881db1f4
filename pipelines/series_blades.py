"""The geometry of a series propeller, for the lifting-surface solver and for export."""

from dataclasses import replace

import numpy as np

from solvers.series import Series
from wakedb.blade import Blade

__all__ = ["draw_blade"]

_GREATEST_CAMBER = 0.04


def draw_blade(
    series: Series,
    *,
    pitch_ratio: float,
    area_ratio: float,
    skew_deg: float,
    like: Blade | None = None,
) -> Blade:
    """The blade `like`, stretched to this pitch and area; or else one of the series' outline.

    That has NACA 66 sections with the camber of a flat face, and constant pitch.
    """
    if like is None:
        radii, outline = np.linspace(0.2, 1.0, 9), series.outline
        chord = outline.chord * area_ratio / series.blades
        thickness = outline.thickness[:-1] / chord[:-1]
        thickness = np.append(thickness, thickness[-1])
        like = Blade(
            count=series.blades,
            radii=radii,
            chord=chord,
            pitch=np.full_like(radii, pitch_ratio),
            thickness=thickness,
            camber=np.minimum(thickness / 2, _GREATEST_CAMBER),
            skew_deg=skew_deg * ((radii - 0.2) / 0.8) ** 2,
        )
    wider = area_ratio / like.area_ratio
    return replace(
        like,
        chord=like.chord * wider,
        thickness=like.thickness / wider,
        camber=like.camber / wider,
        pitch=like.pitch * pitch_ratio / float(like.outline(0.7).pitch),
    )
