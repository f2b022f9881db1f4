"""Hull files in and out: STL, OBJ, IGES, STEP, PLOT3D and tables of offsets."""

from wakedb.formats.hulls._options import HullFrame, HullOptions, HullReading
from wakedb.formats.hulls._reading import read_hull
from wakedb.formats.hulls._writing import (
    SectionalArea,
    sectional_area_curve,
    write_duct_stl,
    write_offsets,
    write_plot3d,
    write_sectional_areas,
    write_stl,
)

__all__ = [
    "HullFrame",
    "HullOptions",
    "HullReading",
    "SectionalArea",
    "read_hull",
    "sectional_area_curve",
    "write_duct_stl",
    "write_offsets",
    "write_plot3d",
    "write_sectional_areas",
    "write_stl",
]
