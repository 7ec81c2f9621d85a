"""Solved points as the public table."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from shipmodel.modes import GENERATION_LABELS
from shipmodel.physics.constants import Array
from shipmodel.plant import status
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.solve import Points

_REMARK_CODES = 2 * max(status.Remark)
_FLAGS = ("feasible", "fitted", "extrapolated")
_COUNTS = ("main_engines_running", "gensets_running")
_CODES = ("limit", "remarks", "generation_used")


def _notes_by_code(needs: tuple[str, ...]) -> list[str]:
    """Those of every set of remarks, and then of every limit. A note tells of retrofits first."""
    retrofit = int(status.RETROFIT)
    note = cache(lambda remarks: status.note(0, remarks, needs))
    of_remarks = [
        f"{note(code & retrofit)} {note(code & ~retrofit)}".strip() for code in range(_REMARK_CODES)
    ]
    return [*of_remarks, *(status.note(limit, 0, needs) for limit in status.Limit)]


@cache
def _kinds(
    generations: tuple[str, ...],
) -> tuple[pd.CategoricalDtype, pd.CategoricalDtype, dict[str, Array]]:
    """The types of generations and of notes, the same in every table so that tables join; and each
    mode's note by status code.
    """
    texts = {
        needs: pd.Index(_notes_by_code(needs))
        for needs in {POLICIES[name].needs for name in generations}
    }
    categories = pd.Index(sorted(set().union(*texts.values())))
    # Codes of the size that pandas itself picks, which it then need not convert.
    notes = {
        name: pd.Categorical(texts[POLICIES[name].needs], categories).codes for name in generations
    }
    return pd.CategoricalDtype(generations), pd.CategoricalDtype(categories), notes


@cache
def _layout(solved: tuple[str, ...]) -> tuple[pd.Index, list[Array]]:
    """The table's columns, and the places among them of each of its blocks."""
    figures = [name for name in solved if name not in _CODES]
    columns = pd.Index(
        list(dict.fromkeys(["speed_kn", *_FLAGS, "note", "generation_used", *figures]))
    )
    reals = [name for name in figures if name not in _COUNTS]
    blocks = (reals, _FLAGS, _COUNTS, ["note"], ["generation_used"])
    return columns, [columns.get_indexer(pd.Index(names)) for names in blocks]


def to_frame(points: Points) -> pd.DataFrame:
    """For points straight from `solve`, whose real columns become one block without a copy."""
    columns, places = _layout(tuple(points.columns))
    size, reals = points["speed_kn"].size, points["speed_kn"].base
    assert reals is not None
    generation_type, note_type, note_codes = _kinds(tuple(GENERATION_LABELS))
    feasible = points.feasible
    status_code = np.where(feasible, points["remarks"], points["limit"] + np.uint16(_REMARK_CODES))
    blocks: list[Any] = [
        reals.reshape(len(places[0]), size),
        np.array([feasible, points.fitted, points.has(status.EXTRAPOLATED)]).reshape(3, size),
        np.array([points[name] for name in _COUNTS]).reshape(2, size),
        _categorical(note_codes[points.mode.generation].take(status_code), note_type),
        _categorical(points["generation_used"], generation_type),
    ]
    placed = [(block, place.copy()) for block, place in zip(blocks, places, strict=True)]
    return create_dataframe_from_blocks(
        placed, pd.RangeIndex.from_range(range(size)), columns.view()
    )


def _categorical(codes: Array, kind: pd.CategoricalDtype) -> pd.Categorical:
    return pd.Categorical.from_codes(codes.reshape(-1), dtype=kind, validate=False)
