import os
import time

import pytest

from shipmodel.errors import InputError
from shipmodel.runtime import jobs, scratch


@pytest.fixture
def work(tmp_path, monkeypatch):
    """A job's process must be able to import what it runs."""
    (tmp_path / "slow_work.py").write_text(
        "import os, time\n"
        "from shipmodel.errors import InputError\n"
        "def work(what, progress):\n"
        "    progress(0.5, str(os.getpid()))\n"
        "    time.sleep(60 if what == 'long' else 0.3)\n"
        "    if what == 'bad': raise InputError('row 3 is wrong')\n"
        "    if what == 'killed': os._exit(9)\n"
        "    return what.upper()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return __import__("slow_work").work


def ask(work, what, until_progress=False):
    for _ in range(6000):
        try:
            return jobs.outcome(work, what)
        except jobs.PendingError as pending:
            if until_progress and pending.share:
                return pending
            time.sleep(0.05)
    pytest.fail("the job never ended")


def test_a_job_gives_its_result_its_message_or_word_of_its_death(work):
    assert ask(work, "fine") == "FINE"
    with pytest.raises(InputError, match="row 3 is wrong"):
        ask(work, "bad")
    with pytest.raises(InputError, match="broke off"):
        ask(work, "killed")


def test_cancelling_ends_the_process(work):
    pending = ask(work, "long", until_progress=True)
    with pytest.raises(jobs.CancelledError):
        jobs.outcome(work, "long", cancelled=pending.job)
    assert ask(work, "next") == "NEXT"  # it had to wait its turn
    with pytest.raises(ProcessLookupError):
        os.kill(int(pending.words), 0)


def test_an_upload_is_found_only_by_its_secret_and_only_for_a_day():
    token = scratch.keep_upload("a.csv", b"1")
    name, content = scratch.upload(token)
    assert (name, content.read_bytes()) == ("a.csv", b"1")
    os.utime(content.parent, (0, 0))
    scratch.tidy()
    for wrong in (token, "..", ""):
        with pytest.raises(InputError, match="Upload the file again"):
            scratch.upload(wrong)
