import copy
import gc
import os
import tempfile
import tomllib
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

import shipmodel
from shipmodel.advice.adviser import Adviser
from shipmodel.cli.main import main
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import prices_for
from shipmodel.loader import ship_from_document

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None,
    suppress_health_check=list(HealthCheck), phases=[Phase.explicit, Phase.generate],
)  # fmt: skip
settings.load_profile("seeded")

TANKER_FILE = Path(shipmodel.__file__).parent / "ships/builtin/tanker-13k.toml"


# The model's caches hold millions of objects, and each full collection walks them all.
gc.set_threshold(50_000, 20, 100)


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SHIPMODEL_DATA", str(tmp_path / "data"))
    for setting in ("SHIPMODEL_DEMO", "SHIPMODEL_CACHE"):
        monkeypatch.delenv(setting, raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / "data"


@pytest.fixture
def shared_cache(data_folder, tmp_path_factory, monkeypatch):
    """One disk cache for the whole run. Not for a test that patches the model, or looks at the cache."""
    own = tmp_path_factory.getbasetemp()
    of_the_run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    monkeypatch.setenv("SHIPMODEL_CACHE", str(of_the_run))


@pytest.fixture(scope="session")
def tanker():
    return shipmodel.load_ship("tanker-13k")


@pytest.fixture(scope="session")
def tanker_text():
    return TANKER_FILE.read_text("utf-8")


@pytest.fixture(scope="session")
def altered(tanker_text):
    """The tanker with some keys changed, given by section."""
    original = tomllib.loads(tanker_text)

    def build(**sections):
        document = copy.deepcopy(original)
        for name, values in sections.items():
            document.setdefault(name, {}).update(values)
        return ship_from_document(document)

    return build


@pytest.fixture
def command(capsys):
    """Run the command line; returns the exit code, stdout and stderr."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def bulker_document():
    """The smallest ship file."""
    return tomllib.loads((Path(__file__).parent / "bulker.toml").read_text())


@pytest.fixture(scope="session")
def adviser_for():
    """An adviser under the rules of 2026, at placeholders for what is not entered."""

    def build(ship, policy, **entered):
        return Adviser(Ledger(ship, prices_for(ship, entered, year=2026)), policy)

    return build
