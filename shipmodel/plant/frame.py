"""Solved points as the public table."""

from functools import cache

import numpy as np
import pandas as pd

from shipmodel.physics.constants import Array
from shipmodel.plant import status
from shipmodel.plant.operating_point import GENERATIONS
from shipmodel.plant.solve import Points

_GENERATION_TYPE = pd.CategoricalDtype(GENERATIONS)
_REMARK_CODES = 256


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


def to_frame(points: Points) -> pd.DataFrame:
    columns = {name: values.reshape(-1) for name, values in points.columns.items()}
    note_type, note_codes = _notes()
    status_code = columns.pop("limit") * np.uint16(_REMARK_CODES) + columns.pop("remarks")
    state = {
        "speed_kn": columns.pop("speed_kn"),
        "feasible": points.feasible.reshape(-1),
        "fitted": points.fitted.reshape(-1),
        "extrapolated": points.has(status.EXTRAPOLATED).reshape(-1),
        "note": _categorical(note_codes[points.mode.generation][status_code], note_type),
        "generation_used": _categorical(columns.pop("generation_used"), _GENERATION_TYPE),
    }
    return pd.DataFrame(state | columns, copy=False)


def _categorical(codes: Array, kind: pd.CategoricalDtype) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, dtype=kind, validate=False)
