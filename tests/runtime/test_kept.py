"""Results on disk."""

import os
import random
import shutil
import subprocess
import sys

import pytest

from shipmodel.runtime import jobs, kept

LARGE = bytes(range(256)) * 1000  # it gets a file of its own


@pytest.fixture(autouse=True)
def beside_the_data(data_folder):
    data_folder.mkdir()


def in_another_process(code):
    program = f"from shipmodel.runtime import kept; {code}"
    return subprocess.check_output([sys.executable, "-c", program], text=True).strip()


def test_a_result_is_made_once_and_found_by_another_process_with_other_temporary_files(
    monkeypatch, tmp_path
):
    made = []
    for ship in ("Ash", "Oak", "Ash"):
        assert (
            kept.or_made(lambda name=ship: made.append(name) or name.upper(), "line", ship)
            == ship.upper()
        )
    assert made == ["Ash", "Oak"]
    (other := tmp_path / "other").mkdir()
    monkeypatch.setenv("TMPDIR", str(other))
    assert in_another_process("print(kept.get('line', 'Oak'))") == "OAK"


def test_another_version_of_the_code_finds_nothing(monkeypatch):
    kept.put(1, "line")
    monkeypatch.setattr(kept, "code_version", lambda: "another")
    assert kept.get("line") is None


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_cache_gives_no_wrong_result_and_is_rebuilt(seed):
    chance, results = random.Random(seed), {"small": [1.5] * 500, "large": LARGE}
    for name, result in results.items():
        kept.put(result, name)
    kept._cache().close()
    for file in filter(lambda each: each.is_file(), sorted(kept.folder().rglob("*"))):
        content = bytearray(file.read_bytes())
        for _ in range(chance.choice([0, 3, 3000])):
            content[chance.randrange(len(content))] = chance.randrange(256)
        file.write_bytes(content[: chance.choice([None, None, 0, len(content) // 2])])
    for name, result in results.items():
        assert kept.get(name) in (None, result)
        for _ in range(2):
            assert kept.or_made(lambda result=result: result, name) == result
        assert kept.get(name) == result


def test_a_cache_that_was_removed_is_shared_again():
    kept.put(1, "first")
    shutil.rmtree(kept.folder())
    in_another_process("kept.put(2, 'second')")
    assert (kept.get("first"), kept.get("second")) == (None, 2)


def test_where_nothing_can_be_written_results_are_only_made_again(data_folder):
    (data_folder / "cache").write_text("in the way")
    assert kept.or_made(lambda: 3, "line") == 3
    assert kept.get("line") is None


def test_it_stays_within_its_size(monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 5_000_000)
    for number in range(40):
        kept.put(LARGE, number)
    assert sum(file.stat().st_size for file in kept.folder().rglob("*.val")) <= 5_000_000
    assert (kept.get(0), kept.get(39)) == (None, LARGE)


def test_a_demo_keeps_nothing_beside_the_data_or_where_the_cache_is_set(monkeypatch, data_folder):
    monkeypatch.setenv("SHIPMODEL_DEMO", "1")
    monkeypatch.setenv("SHIPMODEL_CACHE", str(data_folder))
    kept.put(1, "line")
    assert (kept.get("line"), os.listdir(data_folder)) == (1, [])


def test_work_that_is_shared_among_processes_comes_back_in_order():
    told = []
    found = jobs.each(abs, range(0, -25, -1), lambda *said: told.append(said), "{} of {}")
    assert found == [*range(25)]
    assert (told[0], told[-1]) == ((0, "1 of 25"), (24 / 25, "25 of 25"))
