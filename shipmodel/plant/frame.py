"""Solved points as the public table."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from shipmodel.physics.constants import Array
from shipmodel.plant import status
from shipmodel.plant.operating_point import GENERATIONS
from shipmodel.plant.solve import Points

_GENERATION_TYPE = pd.CategoricalDtype(GENERATIONS)
_REMARK_CODES = 256
_FLAGS = ("feasible", "fitted", "extrapolated")
_COUNTS = ("main_engines_running", "gensets_running")
_CODES = ("limit", "remarks", "generation_used")


@cache
def _notes() -> tuple[pd.CategoricalDtype, dict[str, Array]]:
    """One type for every table, so that tables join; and each mode's note by status code."""
    texts = {
        generation: [
            status.note(limit, remarks, generation)
            for limit in status.Limit
            for remarks in range(_REMARK_CODES)
        ]
        for generation in GENERATIONS
    }
    categories = pd.Index(sorted(set().union(*texts.values())))
    codes = {
        name: categories.get_indexer(pd.Index(notes)).astype(np.int16)
        for name, notes in texts.items()
    }
    return pd.CategoricalDtype(categories), codes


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
    note_type, note_codes = _notes()
    status_code = points["limit"] * np.uint16(_REMARK_CODES) + points["remarks"]
    blocks: list[Any] = [
        reals.reshape(len(places[0]), size),
        np.array([points.feasible, points.fitted, points.has(status.EXTRAPOLATED)]).reshape(
            3, size
        ),
        np.array([points[name] for name in _COUNTS]).reshape(2, size),
        _categorical(note_codes[points.mode.generation][status_code], note_type),
        _categorical(points["generation_used"], _GENERATION_TYPE),
    ]
    placed = [(block, place.copy()) for block, place in zip(blocks, places, strict=True)]
    return create_dataframe_from_blocks(placed, pd.RangeIndex(size), columns.view())


def _categorical(codes: Array, kind: pd.CategoricalDtype) -> pd.Categorical:
    return pd.Categorical.from_codes(codes.reshape(-1), dtype=kind, validate=False)
