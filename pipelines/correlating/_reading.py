"""Pairs from a table: a row for each hull, with its factors from two sources side by side."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from models.correlation import SYMBOLS, Mesh, Pair, Reference
from wakedb.entry import Entry
from wakedb.errors import InputError
from wakedb.formats.cells import clean
from wakedb.formats.tables import Header, Row, Table, data_rows, read_tables
from wakedb.store import Store

MOST_PAIRS = 2000
_MAX_BYTES = 2_000_000
_BLANK = ("", "-", "--", "n/a", "na", "#n/a", "nan")
_SUMMARY = re.compile(r"(grand )?total|sum|mean|average|avg|median|min(imum)?|max(imum)?")
# Patterns for a heading in lower case, less its punctuation.
_FACTORS = {
    "form_factor": "1k|formfactor(1k)?",
    "one_minus_t": "1t|oneminust",
    "one_minus_wt": "1w(t|tm|m)?|oneminuswt?",
}
_QUANTITIES = _FACTORS | {"reynolds": "reynolds(number)?|r[en]"}
_SIDES = {
    "cfd": "cfd|rans|computed|calc(ulated)?",
    "tank": "tank|exp(eriment)?|efd|measured|modeltest",
    "standard": "standard(mesh)?",
    "fine": "fine(mesh)?",
}
_TEXTS = {
    "hull": "(hull|ship|model)(name|id|no|number)?|name|id",
    "entry": "entry(id)?",
    "family": "family",
    "mesh": "mesh",
}
_HEADINGS = _TEXTS | {
    f"{side}_{name}": f"({by})({what})|({what})({by})"
    for side, by in _SIDES.items()
    for name, what in _QUANTITIES.items()
}
_LIMITS = {
    "form_factor": (0.9, 2.5, ": it is 1+K, not K"),
    "one_minus_t": (0.5, 1.1, ": it is 1-t, not t"),
    "one_minus_wt": (0.2, 1.2, ": it is 1-wT, not wT"),
    "reynolds": (1e5, 1e10, ": it is the model's, not in millions"),
}


@dataclass(frozen=True, kw_only=True)
class Found:
    """`notes` say what was assumed or left out."""

    pairs: tuple[Pair, ...]
    notes: tuple[str, ...]


def read_pairs(
    path: Path,
    *,
    family: str = "",
    mesh: Mesh | None = None,
    store: Store | None = None,
) -> Found:
    """`family` and `mesh` fill empty cells. `store` has the entries and families that rows name."""
    families = [each.name for each in store.families()] if store else []
    pairs: dict[tuple[str, str, str], Pair] = {}
    notes: list[str] = []
    for table in read_tables(path, max_bytes=_MAX_BYTES):
        if (header := _header(table)) is None:
            notes.append(f"{table.place()} has no header of factors, and was left out.")
            continue
        sheet = _Sheet(
            table, header, notes, family, mesh, store, families, str(Path(path).resolve())
        )
        for row, pair in sheet.pairs():
            if pair.key in pairs:
                _check_repeat(table.place(row), pair, pairs[pair.key])
                notes.append(f"{table.place(row)} repeats an earlier row, and counts once.")
            pairs[pair.key] = pair
    if not pairs:
        raise InputError(
            f"{path}: no pairs were found. Give a row for each hull, under one row of headings "
            "such as: hull, 1+K CFD, 1+K tank, 1-t CFD, 1-t tank, 1-wT CFD, 1-wT tank. For two "
            "meshes, write standard and fine in place of CFD and tank."
        )
    return Found(pairs=tuple(pairs.values()), notes=tuple(dict.fromkeys(notes)))


def _check_repeat(place: str, pair: Pair, earlier: Pair) -> None:
    if pair != earlier:
        raise InputError(
            f"{place}: the hull {pair.hull[:40]!r} has an earlier row with other values. Give each "
            "hull one row, with the mean of repeated tests."
        )


def _plain(text: str) -> str:
    return clean(text).casefold().rstrip(".:")


def _header(table: Table) -> Header | None:
    """Not `find_header`, which would take the CFD of "1+K (CFD)" for a unit."""
    for row in (*table.rows[:100], *table.comments[:100]):
        plain = [re.sub(r"[\W_]", "", clean(cell[:200]).casefold()) for cell in row.cells]
        named = [
            (name, column)
            for column, text in enumerate(plain)
            for name, pattern in _HEADINGS.items()
            if re.fullmatch(pattern, text)
        ]
        if all(name in _TEXTS for name, _ in named):
            continue
        columns = dict(reversed(named))  # Of two that could name the hull, the first does.
        if twice := [c for name, c in named if columns[name] != c and name != "hull"]:
            raise InputError(
                f"{table.place(row)}: {row.cell(twice[0])!r} repeats an earlier column. Keep one."
            )
        return Header(row, columns, {})
    return None


@dataclass(frozen=True)
class _Sheet:
    table: Table
    header: Header
    notes: list[str]
    family: str
    mesh: Mesh | None
    store: Store | None
    families: list[str]
    source: str

    def pairs(self) -> Iterator[tuple[Row, Pair]]:
        sides, columns = self._sides(), self.header.columns
        numbers = {name: column for name, column in columns.items() if name not in _TEXTS}
        rows, notes = data_rows(self.table, self.header._replace(columns=numbers), blanks=True)
        if len(rows) > MOST_PAIRS:
            raise InputError(f"{self.table.place()}: over {MOST_PAIRS:,} rows. Give fewer hulls.")
        self.notes.extend(notes)
        cells = enumerate(self.header.row.cells)
        if unused := [repr(cell[:40]) for at, cell in cells if cell and at not in columns.values()]:
            self.notes.append(f"{self.table.place()}: not used: {', '.join(unused[:20])}.")
        for row in rows:
            if _SUMMARY.fullmatch(_plain(row.cell(0))):
                self.notes.append(f"{self.table.place(row)} sums up the others, and was left out.")
            elif pair := self._pair(row, *sides):
                yield row, pair
            else:
                self.notes.append(f"{self.table.place(row)} has no factor twice, and was left out.")

    def _sides(self) -> tuple[str, Reference]:
        """The computed side and the reference, once every column is seen to have its fellow."""
        columns, place = self.header.columns, self.table.place(self.header.row)
        present = {name.partition("_")[0] for name in columns if name not in _TEXTS}
        reference: Reference = "tank" if present & {"tank", "cfd"} else "fine"
        own = sorted(present - {reference}) or ["cfd" if reference == "tank" else "standard"]
        if len(own) > 1:
            raise InputError(
                f"{place}: there are columns for {', '.join(sorted(present))}. Give CFD and tank, "
                "or standard and fine, and put the rest in another file or sheet."
            )
        for name, symbol in SYMBOLS.items():
            lacking = [side for side in (own[0], reference) if f"{side}_{name}" not in columns]
            if len(lacking) == 1 and (lacking[0] == reference or "entry" not in columns):
                raise InputError(
                    f"{place}: {symbol} has no column headed '{symbol} {lacking[0]}'. Add it, or "
                    f"remove the other column of {symbol}."
                )
        return own[0], reference

    def _text(self, row: Row, name: str) -> str:
        column = self.header.columns.get(name)
        text = "" if column is None else row.cell(column)
        return "" if clean(text).casefold() in _BLANK else unicodedata.normalize("NFC", text)

    def _number(self, row: Row, side: str, name: str) -> float | None:
        if not self._text(row, f"{side}_{name}"):
            return None
        column, (low, high, hint) = self.header.columns[f"{side}_{name}"], _LIMITS[name]
        heading = self.header.row.cell(column)
        value = self.table.number(row, column, what=heading)
        if not low <= value <= high:
            raise InputError(
                f"{self.table.place(row)}: {heading} is {value:g}, outside {low:g} to {high:g}. "
                f"Correct it{hint}."
            )
        return value

    def _stored(self, row: Row) -> Entry | None:
        if not (id_ := self._text(row, "entry")):
            return None
        try:
            entry = self.store.entry(id_) if self.store else None
        except InputError as error:
            raise InputError(f"{self.table.place(row)}: {error}") from error
        if entry is None or entry.provenance.source != "rans":
            raise InputError(f"{self.table.place(row)}: {id_} is no RANS entry. Name one that is.")
        return entry

    def _family(self, row: Row) -> str:
        text = self._text(row, "family")
        alike = [name for name in self.families if _plain(name) == _plain(text)]
        if text and not alike and self.store:
            self.notes.append(f"This workspace has no family {text[:40]!r}; see `wakedb info`.")
        return alike[0] if text and len(alike) == 1 else text

    def _mesh(self, row: Row, side: str, entry: Entry | None) -> Mesh:
        text = _plain(self._text(row, "mesh"))
        if text and text not in list(Mesh):
            raise InputError(
                f"{self.table.place(row)}: the mesh is {text[:40]!r}. Give {', '.join(Mesh)}."
            )
        said = {Mesh(each) for each in (text, side) if each in list(Mesh)}
        said |= {Mesh.of(entry.provenance)} if entry else set()
        if len(said) > 1:
            raise InputError(
                f"{self.table.place(row)}: the computed values are said to be from the meshes "
                f"{' and '.join(sorted(said))}. Correct the heading, the mesh or the entry."
            )
        if not said and not self.mesh:
            self.notes.append("The CFD is taken to be on wakedb's standard mesh; see --mesh.")
        return said.pop() if said else self.mesh or Mesh.STANDARD

    def _pair(self, row: Row, side: str, reference: Reference) -> Pair | None:
        entry, values = self._stored(row), {}
        for name, symbol in SYMBOLS.items():
            computed = self._number(row, side, name) or (entry and getattr(entry.factors, name))
            found = self._number(row, reference, name)
            if computed and found:
                values[name] = computed, found
            elif found or self._text(row, f"{side}_{name}"):
                self.notes.append(f"{self.table.place(row)} gives {symbol} once, so no pair of it.")
        if not values:
            return None
        own = self._number(row, side, "reynolds") or (entry.provenance.reynolds if entry else None)
        theirs = self._number(row, "tank", "reynolds")
        if theirs and not own:
            self.notes.append("The tank's Reynolds number is not used without 'Reynolds CFD'.")
        unnamed = f"unnamed-{hashlib.sha256(repr(values).encode()).hexdigest()[:8]}"
        return Pair(
            hull=entry.id if entry else self._text(row, "hull") or unnamed,
            mesh=self._mesh(row, side, entry),
            reference=reference,
            values=values,
            family=self._family(row) or (entry.family if entry else self.family),
            reynolds_ratio=theirs / own if theirs and own else None,
            source=self.source,
        )
