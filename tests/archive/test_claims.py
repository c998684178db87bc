import os
import subprocess
import sys
from dataclasses import replace

import pytest

from indexer.archive.claims import is_abandoned
from indexer.archive.owners import Owner
from storage.videos import Holder

ME = Owner.here("this run")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture
def other():
    """Another run in a process that lives until its input ends."""
    code = "from indexer.archive.owners import Owner; print(Owner.here('that run'), flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        yield Owner.parse(process.stdout.readline()), process
        process.kill()


def abandoned(owner, silent_for=1):
    return is_abandoned(Holder(str(owner), silent_for), ME)


def test_a_claim_lasts_as_long_as_its_process(other):
    owner, process = other
    assert not abandoned(owner)
    assert abandoned(replace(owner, birth="1")), "its number has been given to a later process"
    assert abandoned(replace(owner, boot="before the power cut"))
    process.kill()
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    assert abandoned(owner), "dead, though nobody has collected it"
    process.wait()
    assert abandoned(owner)


@pytest.mark.parametrize("place", ["host", "machine", "namespace"])
def test_a_claim_from_elsewhere_lasts_until_it_falls_silent_or_its_run_moves_on(place):
    owner = replace(ME, run="that run", birth="1", **{place: "elsewhere"})
    assert not abandoned(owner)
    assert abandoned(owner, silent_for=3600)
    assert abandoned(replace(owner, run=ME.run))


def test_an_owner_of_unknown_form_is_respected():
    assert not abandoned("a later release")
