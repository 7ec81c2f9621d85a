"""What a ship's reports gave, kept apart from what was entered for her."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from shipmodel.errors import InputError
from shipmodel.loader import ship_from_document
from shipmodel.ships.editing import edited, leaves, value_at
from shipmodel.ships.parameters import origin_of
from shipmodel.ships.ship import Ship, Sources

# The fit measures her hull as it is, so an entered allowance for fouling would count twice.
_PART_OF_THE_FIT = ("calibration", "hull.fouling_pct")
_AGREES = 0.02


class Disagreement(NamedTuple):
    path: str
    entered: Any
    reported: Any
    follows_reports: bool
    can_choose: bool


class Learnt(NamedTuple):
    values: Mapping[str, Any] = {}  # by the path in the ship file; None takes a key out
    preferred: tuple[str, ...] = ()  # where the user has chosen the reports over an entry
    estimated: tuple[str, ...] = ()  # values that only follow from what was learnt
    unfitted: int = 0  # reports that have arrived since this fit

    @classmethod
    def parse(cls, text: str) -> "Learnt":
        values, *rest = json.loads(text) if text else [{}]
        preferred, estimated = (*rest, (), ())[:2]
        return cls(values, tuple(preferred), tuple(estimated), *rest[2:])

    @property
    def text(self) -> str:
        return json.dumps(
            self[: 4 if self.unfitted else 3 if self.estimated else 2], sort_keys=True
        )

    def from_fit(self, entries: Mapping[str, Any], fitted: Mapping[str, Any]) -> "Learnt":
        """With all in which the fitted ship's file differs from her entries, or bears out an estimate."""
        paths = {
            "calibration" if path.startswith("calibration.") else path
            for path in (*leaves(entries), *leaves(fitted))
            if not path.startswith("sources.")
        }
        values = {path: value_at(fitted, path) for path in sorted(paths)}
        borne_out = _estimated(entries) - _estimated(fitted)
        values = {p: v for p, v in values.items() if v != value_at(entries, p) or p in borne_out}
        return self._replace(values=values, estimated=tuple(sorted(_estimated(fitted) & {*values})))

    def choosing(self, paths: Iterable[str], reports: bool) -> "Learnt":
        preferred = {*self.preferred, *paths} if reports else set(self.preferred) - set(paths)
        return self._replace(preferred=tuple(sorted(preferred)))

    def _is_used(self, path: str, entries: Mapping[str, Any]) -> bool:
        return path in (*_PART_OF_THE_FIT, *self.preferred) or not _is_entered(path, entries)

    def document(self, entries: Mapping[str, Any]) -> dict[str, Any]:
        used = {path: value for path, value in self.values.items() if self._is_used(path, entries)}
        # An edit to the same value would leave it marked as an estimate, so that is taken out first.
        cleared = edited(entries, dict.fromkeys(_estimated(entries) & set(used)))
        estimates = {path: used.pop(path) for path in self.estimated if path in used}
        return edited(edited(cleared, used, "calibrated"), estimates, "estimated")

    def ship(self, entered: Ship) -> Ship:
        try:
            return ship_from_document(self.document(entered.document)) if self.values else entered
        except (
            InputError
        ):  # her entries rule out what an earlier fit found, until she is fitted again
            return entered

    def disagreements(self, entries: Mapping[str, Any]) -> list[Disagreement]:
        return [
            Disagreement(
                path, entered, value, self._is_used(path, entries), path not in _PART_OF_THE_FIT
            )
            for path, value in self.values.items()
            if path not in ("calibration", *self.estimated)
            and _is_entered(path, entries)
            and not _agree(entered := value_at(entries, path), value)
        ]


def _estimated(document: Mapping[str, Any]) -> set[str]:
    return set(value_at(document, "sources.estimated") or ())


def _is_entered(path: str, entries: Mapping[str, Any]) -> bool:
    sources = Sources.model_validate(entries.get("sources", {}))
    return value_at(entries, path) is not None and origin_of(sources, path, True) == "entered"


def _agree(entered: Any, reported: Any) -> bool:
    if isinstance(entered, int | float) and isinstance(reported, int | float):
        return abs(entered - reported) <= _AGREES * abs(entered)
    return bool(entered == reported)
