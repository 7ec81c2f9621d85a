import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")

# A process of its own owns the starter, since pytest's has threads.
OWNER = """
import os, time
from pathlib import Path
from shipmodel.errors import InputError
from shipmodel.runtime import jobs

def work(what, progress):
    if what == "shared":
        return sum(jobs.each(abs, range(-25, 0), progress, ""))
    progress(0.5, str(os.getpid()))
    time.sleep(3600 if what.startswith("long") else 0)
    return os._exit(9) if what == "killed" else os.getppid()

def ask(what):
    while True:
        try:
            return jobs.outcome(work, what)
        except jobs.PendingError as pending:
            if pending.share and what.startswith("long"):
                return pending
            time.sleep(0.02)
        except InputError as error:
            return str(error)

def main():
    jobs.start_by_forking([])
    starter = ask("first")
    assert starter != os.getpid()
    assert ask("shared") == 325
    assert "broke off" in ask("killed")
    pending = ask("long")
    try:
        jobs.outcome(work, "long", cancelled=pending.job)
    except jobs.CancelledError:
        assert ask("next") == starter
    assert not Path("/proc", pending.words).exists()

    os.kill(starter, 9)
    os.waitpid(starter, 0)
    assert ask("without a starter") == os.getpid()

    jobs.start_by_forking([])
    ask("long, and left behind")
    print("done")
"""


def test_forked_jobs_fail_are_cancelled_outlast_the_starter_and_end_with_their_owner(tmp_path):
    (tmp_path / "owner.py").write_text(OWNER)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    # The pipe stays open until the starter and the last job have ended too.
    ran = subprocess.run(
        [sys.executable, "-c", "import owner; owner.main()"],
        env=os.environ | {"PYTHONPATH": path, "TMPDIR": str(tmp_path), "OPENBLAS_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        timeout=180,
        check=True,
    )
    assert ran.stdout == b"done\n"
