"""What a fleet list would add to the saved ships or change in them, and the saving of that."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells, store
from shipmodel.files.fleet_sheet import Machines, SheetRow, date_in, read_fleet_sheet, year_in
from shipmodel.loader import ship_from_document, ship_text, with_particulars
from shipmodel.particulars import ESTIMATED_PATHS
from shipmodel.runtime.jobs import Progress
from shipmodel.saved import fleet, prices
from shipmodel.saved.logbook import logbook_of
from shipmodel.ships.editing import edited, known_point_kept, leaves, value_at
from shipmodel.ships.evidence import too_much_sulphur
from shipmodel.ships.parameters import field_at, in_words, unit_of
from shipmodel.ships.plausibility import doubts
from shipmodel.ships.ship import Ship
from shipmodel.tasks import logbook

_PATHS = {
    "name": "name",
    "imo": "imo",
    "type": "type",
    "deadweight": "deadweight_t",
    "gross_tonnage": "gross_tonnage",
    "length_pp": "hull.length_pp_m",
    "breadth": "hull.beam_m",
    "draught": "hull.draught_m",
    "block_coefficient": "hull.block_coefficient",
    "engine_rpm": "main_engine.speed_rpm",
    "pitch": "propeller.pitch",
    "propellers": "propeller.count",
    "propeller_diameter": "propeller.diameter_m",
    "propeller_rpm": "propeller.speed_rpm",
    "service_speed": "service_speed_kn",
    "usual_speed": "service.speed_kn",
    "gensets": "gensets.count",
    "control": "baseline.control",
    "fuel": "baseline.main_fuel",
    "last_fuel": "last_year.fuel_t",
    "last_distance": "last_year.distance_nm",
}
_NEEDED = {
    "deadweight_t": "DWT",
    "hull.length_pp_m": "LBP",
    "hull.beam_m": "Breadth",
    "hull.draught_m": "Draft",
    "main_engine.power_kw": "MCR",
}
_TERMS = {
    "earnings_usd_day": "Hire",
    "within_eu_pct": "Within EU",
    "to_from_eu_pct": "To or from EU",
}
_TWIN_SCREW_TYPES = (
    "ro-ro-passenger",
    "ro-ro-cargo",
    "cruise-passenger",
    "offshore",
    "lng-carrier",
)
_LENGTH_PP_OVER_LOA = 0.96


class Outcome(NamedTuple):
    """Of one row."""

    row: int
    name: str
    verdict: str  # added, changed, unchanged or refused
    words: Sequence[str] = ()
    ship_id: str = ""
    version: int = 0  # of the saved ship that it changes
    text: str = ""  # her file
    terms: Mapping[str, float] = {}
    terms_before: Mapping[str, float] = {}
    refit: logbook.Draft | None = None  # of a changed ship that has reports


class Preview(NamedTuple):
    outcomes: list[Outcome]
    notices: list[str]
    rows: Sequence[SheetRow] = ()

    def having(self, *verdicts: str) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.verdict in verdicts]


class _SavedShips:
    """The saved ships as they are now, against which the rows of one list are held."""

    def __init__(self) -> None:
        self._documents, self._versions = fleet.saved_documents()
        self._ids, self._terms = fleet.ids_by_key(self._documents), prices.entries_by_owner()

    def outcome(self, row: SheetRow, seen: dict[str, int]) -> Outcome:
        try:
            ship_id = _ship_meant(row, self._ids, self._documents, seen)
            terms = self._terms_of(ship_id)
            return _outcome(row, self._documents.get(ship_id), terms)._replace(
                ship_id=ship_id, version=self._versions.get(ship_id, 0), terms_before=terms
            )
        except InputError as error:
            return Outcome(row.number, row.given.get("name", ""), "refused", [in_words(str(error))])

    def still_holds(self, row: SheetRow, outcome: Outcome) -> bool:
        """Whether the row means the same ship as it did, and nobody has changed her."""
        try:
            ship_id = _ship_meant(row, self._ids, self._documents, {})
        except InputError:
            return False
        return (
            ship_id == outcome.ship_id
            and self._versions.get(ship_id, 0) == outcome.version
            and self._terms_of(ship_id) == outcome.terms_before
        )

    def _terms_of(self, ship_id: str) -> dict[str, float]:
        return {key: value for key, value in self._terms.get(ship_id, {}).items() if key in _TERMS}


def preview_upload(file_name: str, path: Path, progress: Progress) -> Preview:
    return preview(path.read_bytes(), file_name, progress)


def preview(content: bytes, file_name: str, progress: Progress, sheet: str = "") -> Preview:
    rows, notices = read_fleet_sheet(content, file_name, sheet)
    saved, seen, outcomes = _SavedShips(), dict[str, int](), []
    for done, row in enumerate(rows):
        progress(done / len(rows), "Checking the ships")
        outcomes.append(with_refit(saved.outcome(row, seen)))
    return Preview(outcomes, notices, rows)


def checked(rows: Sequence[SheetRow]) -> list[Outcome]:
    """Without the fits, which take seconds for each changed ship."""
    saved, seen = _SavedShips(), dict[str, int]()
    return [saved.outcome(row, seen) for row in rows]


def ship_file_outcome(ship: Ship) -> Outcome:
    """A ship file takes the place of the saved ship with her IMO number or name."""
    row = SheetRow(0, {"name": ship.name} | ({"imo": ship.imo} if ship.imo else {}), [])
    documents, versions = fleet.saved_documents()
    outcome = Outcome(0, ship.name, "added", text=ship_text(ship.document))
    try:
        ship_id = _ship_meant(row, fleet.ids_by_key(documents), documents, {})
    except InputError as error:
        return outcome._replace(verdict="refused", words=[str(error)])
    if not ship_id:
        return outcome
    changes = _changes(documents[ship_id], ship.document)
    verdict = "changed" if changes else "unchanged"
    return outcome._replace(
        verdict=verdict, words=changes, ship_id=ship_id, version=versions[ship_id]
    )


def with_refit(outcome: Outcome) -> Outcome:
    if outcome.verdict != "changed" or not fleet.learnt_text(outcome.ship_id):
        return outcome
    seen = logbook.Seen.of(outcome.ship_id)
    return outcome._replace(refit=logbook.refit_draft(seen, fleet.ship_of(outcome.text)))


def save(found: Preview) -> int:
    """All of its good rows, or none. Returns how many ships were saved.

    Where a colleague has meanwhile saved just what a row says, that row is passed over.
    """
    rows, count = {row.number: row for row in found.rows}, 0
    with store.transaction():
        saved = _SavedShips()
        for outcome in found.having("added", "changed"):
            if saved.still_holds(row := rows[outcome.row], outcome):
                save_ship(outcome)
                count += 1
            elif saved.outcome(row, {}).verdict != "unchanged":
                raise store.ConflictError(
                    f"Someone else saved {outcome.name} after this list was checked, so nothing was saved."
                )
    return count


def save_ship(outcome: Outcome) -> None:
    ship_id = outcome.ship_id
    if not ship_id or outcome.text != store.body(fleet.KIND, ship_id):
        ship_id = store.save(fleet.KIND, outcome.name, outcome.text, ship_id, outcome.version)
        if outcome.refit and outcome.refit.seen.book == logbook_of(ship_id):
            outcome.refit.save()
        elif logbook_of(ship_id).change_ids:
            logbook.refit(ship_id)
    prices.save(ship_id, outcome.terms, {ship_id: prices.sheet(ship_id).version})


def _ship_meant(
    row: SheetRow,
    ids: Mapping[str, list[str]],
    documents: Mapping[str, Mapping[str, Any]],
    seen: dict[str, int],
) -> str:
    """Her id, or "" for a new ship. An IMO number goes before a name."""
    if row.faults or "name" not in row.given:
        raise InputError("; ".join(row.faults) or "The ship has no name")
    imo, name = row.given.get("imo", ""), fleet.name_key(row.given["name"])
    namesakes = [
        ship_id for ship_id in ids.get(name, []) if not (imo and documents[ship_id].get("imo"))
    ]
    meant = ids.get(imo) or namesakes
    if not meant and (others := ids.get(name)):
        raise InputError(
            f"The saved ship of this name has IMO {documents[others[0]]['imo']}. Correct the number, or the name"
        )
    if len(meant) > 1:
        raise InputError(
            f"{len(meant)} saved ships have this name or number. Rename one under Ships"
        )
    for key in filter(None, [name, imo, *meant]):
        if seen.setdefault(key, row.number) != row.number:
            raise InputError(f"Row {seen[key]} has the same ship")
    return meant[0] if meant else ""


def _outcome(row: SheetRow, old: Mapping[str, Any] | None, old_terms: Mapping[str, Any]) -> Outcome:
    document, remarks = _document(row.given, old or {"format": 1})
    ship = ship_from_document(document)
    terms = {key: row.given[key] for key in _TERMS if key in row.given}
    shares = {**old_terms, **terms}
    if shares.get("within_eu_pct", 0) + shares.get("to_from_eu_pct", 0) > 100:
        raise InputError("Her shares of EU trade add up to more than 100 %")
    remarks += filter(None, [too_much_sulphur(ship, ship.fuels_in_use)])
    outcome = Outcome(row.number, ship.name, "added", text=ship_text(document), terms=terms)
    if old is None:
        estimates = [
            f"{_label(path)} {_shown(value_at(document, path))} {unit_of(field_at(path.split('.')))}".rstrip()
            for path in document.get("sources", {}).get("estimated", [])
        ]
        read_as = f"{ship.type.replace('-', ' ').capitalize()} on {ship.baseline.main_fuel}."
        told = [f"Estimated: {'; '.join(estimates)}."] if estimates else []
        return outcome._replace(words=[read_as, *remarks, *doubts(ship), *told])
    changes = _changes(old, document)
    changes += [
        f"{_TERMS[key]}: {_shown(old_terms.get(key))} → {_shown(value)}."
        for key, value in terms.items()
        if old_terms.get(key) != value
    ]
    if not changes:
        return outcome._replace(verdict="unchanged")
    return outcome._replace(verdict="changed", words=[*changes, *remarks, *doubts(ship)])


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [
        f"{_label(path)}: {_shown(value_at(old, path))} → {_shown(value_at(new, path))}."
        for path in dict.fromkeys([*leaves(new), *leaves(old)])
        if value_at(old, path) != value_at(new, path) and not path.startswith("sources.")
    ]


def new_document(row: SheetRow) -> dict[str, Any]:
    """The file that a row gives a ship that is not saved yet."""
    return _document(row.given, {"format": 1})[0]


def _document(given: Mapping[str, Any], old: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """A blank cell keeps what was saved, and so does what a fit in her own file has set."""
    sources, remarks = old.get("sources", {}), list[str]()
    changes = {path: given[name] for name, path in _PATHS.items() if name in given}
    changes |= _draughts(given, old) | _machinery(given, old, remarks)
    changes |= _hours_at_sea(given, old) | _dates(given, remarks)
    if "ice_class" in given:
        changes["ice_class"] = None if given["ice_class"] == "no" else given["ice_class"]
    changes = {
        path: int(value) if path.endswith(".count") and value % 1 == 0 else value
        for path, value in changes.items()
        if path not in sources.get("calibrated", [])
    }
    if "calibration" in old:  # her fit corrects these estimates, and would not fit others
        document = edited(old, changes)
    else:
        renewed = (
            (*ESTIMATED_PATHS, "hull.length_pp_m") if "length_overall" in given else ESTIMATED_PATHS
        )
        stale = [path for path in renewed if path in sources.get("estimated", [])]
        document = edited(edited(old, dict.fromkeys(stale)), changes)
    if "length_overall" in given and value_at(document, "hull.length_pp_m") is None:
        length_m = round(_LENGTH_PP_OVER_LOA * given["length_overall"], 1)
        document = edited(document, {"hull.length_pp_m": length_m}, "estimated")
    if "motor" in old and "main_engine" not in old:  # diesel-electric
        return document, remarks
    if lacking := [word for path, word in _NEEDED.items() if value_at(document, path) is None]:
        raise InputError(f"{', '.join(lacking)} {'is' if len(lacking) == 1 else 'are'} missing")
    if "name" not in old or sources.get("estimated"):
        document = with_particulars(document)
    if "consumption" in given and "calibration" not in old:
        if "service_speed" not in given:
            raise InputError("A consumption needs the service speed that it goes with")
        known = {"speed_kn": given["service_speed"], "main_fuel_t_day": given["consumption"]}
        known["draught_m"] = document["hull"]["draught_m"]
        return edited(document, {f"known_point.{key}": known[key] for key in known}), remarks
    if "known_point" in old:
        touched = [path for path in changes if value_at(old, path) != changes[path]]
        document = edited(document, known_point_kept(ship_from_document(old), touched))
    return document, remarks


def _draughts(given: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    """The summer draught alone serves as the design draught too."""
    if "summer_draught" not in given:
        return {}
    has_design = "draught" in given or value_at(old, "hull.scantling_draught_m")
    return {"hull.scantling_draught_m" if has_design else "hull.draught_m": given["summer_draught"]}


def _hours_at_sea(given: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    """They tell nothing without that year's fuel and distance."""
    hours = given.get("last_hours") or 24 * given.get("last_days", 0)
    has_year = "last_fuel" in given or "last_year" in old
    return {"last_year.hours_at_sea": hours} if hours and has_year else {}


def _dates(given: Mapping[str, Any], remarks: list[str]) -> dict[str, Any]:
    """They only time a retrofit, so one that cannot be read does not keep a ship out."""
    changes = {}
    for key, read, example in (("built", year_in, "2012"), ("next_docking", date_in, "2028-03-31")):
        if not (text := cells.clean(given.get(key))):
            continue
        if value := read(text):
            changes[key] = value
        else:
            remarks.append(f"{_label(key)} {excerpt(text)} is left out. Write it as {example}.")
    return changes


def _machinery(
    given: Mapping[str, Any], old: Mapping[str, Any], remarks: list[str]
) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    main: Machines | None = given.get("power")
    count = (main and main.how_many) or given.get("engines") or value_at(old, "main_engine.count")
    count = count or given.get("propellers")
    if count:
        changes["main_engine.count"] = count
    if main:
        is_total = not main.how_many and (count or 1) > 1
        changes["main_engine.power_kw"] = round(
            main.power_kw / (count if count and is_total else 1), 1
        )
        if is_total:
            remarks.append(f"The MCR is read as that of her {count:g} engines together.")
    if limit := given.get("power_limit"):
        shared_by = 1 if limit.how_many else count or 1
        changes["main_engine.power_limit_kw"] = round(limit.power_kw / shared_by, 1)
    if count and count > 1 and "propellers" not in given and "propeller" not in old:
        is_twin = given.get("type") in _TWIN_SCREW_TYPES and count % 2 == 0
        changes |= {"propeller.count": 2} if is_twin else {}
        remarks.append(
            f"She is taken to have {'two propellers' if is_twin else 'one propeller'}. Add a column Propellers if that is wrong."
        )
    if given.get("fuel") == "LNG":
        changes |= {"main_engine.gas_capable": True, "gensets.gas_capable": True}
    if isinstance(both := given.get("gensets"), Machines):
        changes |= {"gensets.count": both.how_many, "gensets.power_kw": both.power_kw}
    if gensets := given.get("genset_power"):
        changes["gensets.power_kw"] = gensets.power_kw
        changes |= {"gensets.count": gensets.how_many} if gensets.how_many else {}
    if generator := given.get("shaft_generator"):
        changes["shaft_generator.fitted"] = generator != "no"
        if isinstance(generator, float):
            changes["shaft_generator.electric_power_kw"] = generator
    if "scrubber" in given:
        changes["scrubber.fitted"] = given["scrubber"] == "yes"
    return changes


def _label(path: str) -> str:
    return field_at(path.split(".")).title or path


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "none"
    return f"{value:,.10g}" if isinstance(value, float) else str(value)
