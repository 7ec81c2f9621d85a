"""A study in the form that a background job takes."""

from typing import Any, NamedTuple

from shipmodel.files.profile import read_profile
from shipmodel.jobs import Progress
from shipmodel.studies.simulation.diesel_or_hybrid import diesel_or_hybrid
from shipmodel.studies.simulation.run import Options, filled, simulate
from shipmodel.studies.simulation.slow_steaming import slow_steaming
from shipmodel.studies.simulation.speed_or_rpm import speed_or_rpm
from shipmodel.studies.voyage import Setting


class Task(NamedTuple):
    study: str  # rpm, slow, hybrid or run
    setting: Setting
    profile: str
    options: Options = Options()


def perform(task: Task, progress: Progress) -> Any:
    setting, content = task.setting, task.profile.encode("utf-8", "replace")
    rows = filled(setting, read_profile(content, "Profile", setting.ship).frame)
    if task.study == "hybrid":
        return diesel_or_hybrid(setting, rows, task.options.sizes, progress)
    if task.study == "run":
        return simulate(setting, rows, task.options, progress)
    return (speed_or_rpm if task.study == "rpm" else slow_steaming)(setting, rows, progress)
