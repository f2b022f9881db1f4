"""IGES and STEP files of Wigley's hull, which biquadratic patches hold exactly.

They are written here from the standards, so that the kernel under test has no part in them.
"""

import numpy as np

from tests.formats.hulls.ships import BEAM, DEPTH, DRAUGHT, LPP

VOLUME = 4 / 9 * LPP * BEAM * DRAUGHT
OVERSHOOT = 0.1  # Surfaces run this part of Lpp past each end, and are trimmed back.


def side(overshoot=0.0):
    """Control points (along, up, xyz) of the port side, below and above the waterline."""
    reach = 1 + 2 * overshoot
    x = LPP / 2 * (1 + reach * np.array([-1, 0, 1]))
    y = BEAM / 2 * np.array([1 - reach**2, 1 + reach**2, 1 - reach**2])
    bands = (((0, 1, 1), (0, DRAUGHT)), ((1, 1, 1), (DRAUGHT, DEPTH)))
    return [
        np.stack(np.broadcast_arrays(x[:, None], np.outer(y, wide), np.linspace(*z, 3)), axis=-1)
        for wide, z in bands
    ]


def reals(values):
    return ",".join(f"{value + 0.0:.10E}" for value in np.ravel(values))


def iges(*, size=1.0, unit="6,1HM", whole=False, hidden=False):
    """Trimmed surfaces; the starboard side is the port side under a half turn."""
    directory, parameters = [], []

    def add(kind, text, status="00010000", matrix=0):
        number, words = len(directory) + 1, f"{kind},{text};".replace(",", ", ").split()
        lines = ["".join(words[at : at + 3]) for at in range(0, len(words), 3)]
        first = [kind, len(parameters) + 1, 0, 0, 0, 0, matrix, 0, status]
        for fields in (first, [kind, 0, 0, len(lines), 0, "", "", "", 0]):
            directory.append("".join(f"{field:>8}" for field in fields))
        parameters.extend(f"{line:<64}{number:>8}" for line in lines)
        return number

    low = OVERSHOOT / (1 + 2 * OVERSHOOT)
    corners = [(low, 0, 0), (1 - low, 0, 0), (1 - low, 1, 0), (low, 1, 0), (low, 0, 0)]
    turn = add(124, reals([-1, 0, 0, LPP * size, 0, -1, 0, 0, 0, 0, 1, 0]), "00000000")
    for matrix in (0, turn)[: 1 + whole]:
        for net in side(OVERSHOOT):
            numbers = [0, 0, 0, 1, 1, 1] * 2 + [1] * 9 + [*(size * net).swapaxes(0, 1).ravel()]
            surface = add(128, f"2,2,2,2,0,0,1,0,0,{reals([*numbers, 0, 1, 0, 1])}")
            edges = [add(110, reals(corners[at : at + 2]), "00010500") for at in range(4)]
            loop = add(102, "4," + ",".join(map(str, edges)), "00010500")
            boundary = add(142, f"1,{surface},{loop},0,1")
            add(144, f"{surface},1,0,{boundary}", f"0{int(hidden)}000000", matrix)
    settings = [
        "1H,,1H;,4Hship,9Ha,b;c.igs,4Htest,4Htest,32,38,6,308,15,4Hship,",
        f"1.0,{unit},1,0.01,15H20240101.120000,{reals([1e-7 * size, 200 * size])},",
        "4Htest,4Htest,11,0;",
    ]
    sections = {"S": ["Wigley hull"], "G": settings, "D": directory, "P": parameters}
    sections["T"] = ["".join(f"{key}{len(lines):>7}" for key, lines in sections.items())]
    return "".join(
        f"{line:<72}{key}{number:>7}\n"
        for key, lines in sections.items()
        for number, line in enumerate(lines, start=1)
    )


class Step:
    """Entities are written once each, so faces share their edges and vertices."""

    def __init__(self, unit="$"):
        self.numbers = {}
        length = self.add(
            f"(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({unit.replace('INCH', '$')},.METRE.))"
        )
        if unit == "INCH":
            inch = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.0254),{length})")
            kind = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            length = self.add(
                f"(CONVERSION_BASED_UNIT('INCH',{inch})LENGTH_UNIT()NAMED_UNIT({kind}))"
            )
        angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        self.context = self.add(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"
        )

    def add(self, entity):
        return self.numbers.setdefault(entity, f"#{len(self.numbers) + 1}")

    def point(self, xyz):
        return self.add(f"CARTESIAN_POINT('',({reals(xyz)}))")

    def points(self, row):
        return f"({','.join(map(self.point, row))})"

    def axes(self, origin=(0, 0, 0), x=(1, 0, 0)):
        up, along = (self.add(f"DIRECTION('',({reals(way)}))") for way in ((0, 0, 1), x))
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},{up},{along})")

    def edge(self, row):
        forward = row[0].tolist() < row[-1].tolist()
        row = row if forward else row[::-1]
        curve = self.add(
            f"B_SPLINE_CURVE_WITH_KNOTS('',2,{self.points(row)},.UNSPECIFIED.,.F.,.F.,"
            "(3,3),(0.,1.),.UNSPECIFIED.)"
        )
        start, end = (self.add(f"VERTEX_POINT('',{self.point(xyz)})") for xyz in row[::2])
        edge = self.add(f"EDGE_CURVE('',{start},{end},{curve},.T.)")
        return self.add(f"ORIENTED_EDGE('',*,*,{edge},.{'FT'[forward]}.)")

    def face(self, net, surface_net):
        rows = (net[:, 0], net[-1], net[::-1, -1], net[0, ::-1])
        edges = ",".join(self.edge(row) for row in rows if np.ptp(row, axis=0).any())
        loop = self.add(f"EDGE_LOOP('',({edges}))")
        bound = self.add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        surface = self.add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',2,2,({','.join(map(self.points, surface_net))}),"
            ".UNSPECIFIED.,.F.,.F.,.F.,(3,3),(3,3),(0.,1.),(0.,1.),.UNSPECIFIED.)"
        )
        return self.add(f"ADVANCED_FACE('',({bound}),{surface},.T.)")

    def port_faces(self, size):
        return [self.face(a * size, b * size) for a, b in zip(side(), side(OVERSHOOT), strict=True)]

    def shell(self, size):
        shell = self.add(f"OPEN_SHELL('',({','.join(self.port_faces(size))}))")
        return self.add(f"SHELL_BASED_SURFACE_MODEL('',({shell}))")

    def solid(self, size):
        top = side()[1][:, -1]
        others = [net[::-1] * [1, -1, 1] for net in side()]
        others.append(np.stack([top, top * [1, 0, 1], top * [1, -1, 1]], axis=1))
        faces = self.port_faces(size) + [self.face(net * size, net * size) for net in others]
        shell = self.add(f"CLOSED_SHELL('',({','.join(faces)}))")
        return self.add(f"MANIFOLD_SOLID_BREP('',{shell})")

    def part(self, name, *items):
        field = self.add("APPLICATION_CONTEXT('automotive design')")
        kind = self.add(f"PRODUCT_CONTEXT('',{field},'mechanical')")
        product = self.add(f"PRODUCT('{name}','{name}','',({kind}))")
        version = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{field},'design')")
        definition = self.add(f"PRODUCT_DEFINITION('','',{version},{stage})")
        listed = ",".join([self.axes(), *items])
        shape = self.add(f"SHAPE_REPRESENTATION('{name}',({listed}),{self.context})")
        owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
        return definition, shape

    def assembly(self, name, *placed):
        """Each of `placed` is a part and the axes to put it at."""
        definition, shape = self.part(name, *(axes for _, axes in placed))
        for (child, child_shape), axes in placed:
            use = self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{axes}','','',{definition},{child},$)")
            move = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{self.axes()},{axes})")
            link = self.add(
                f"(REPRESENTATION_RELATIONSHIP('','',{child_shape},{shape})"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})"
                "SHAPE_REPRESENTATION_RELATIONSHIP())"
            )
            owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{use})")
            self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{owner})")
        return definition, shape

    def text(self):
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n"
            "DATA;\n"
            + "".join(f"{number}={entity};\n" for entity, number in self.numbers.items())
            + "ENDSEC;\nEND-ISO-10303-21;\n"
        )


def step_solid(*, size=1.0, unit="$"):
    file = Step(unit)
    file.part("hull", file.solid(size))
    return file.text()


def step_assembly():
    """In mm: one side used twice and a fin on it, all turned to lie along y from y = 5 m."""
    file = Step(".MILLI.")
    shell, fin = file.part("side", file.shell(1000)), file.part("Fin", file.solid(100))
    turned = file.axes((1000 * LPP, 0, 0), (-1, 0, 0))
    out = file.axes((50_000, 5000, 2000), (0, 1, 0))
    hull = file.assembly("hull", (shell, file.axes()), (shell, turned), (fin, out))
    file.assembly("ship", (hull, file.axes((0, 5000, 0), (0, 1, 0))))
    return file.text()
