import os

import pytest

from tests.decoding.forms import FORMS

os.environ.setdefault("SVT_LOG", "0")


@pytest.fixture(scope="session")
def form(tmp_path_factory):
    """The path of the programme in a named form, written on first use."""
    folder = tmp_path_factory.mktemp("forms")

    def path_of(name):
        if not (folder / name).exists():
            FORMS[name](folder / name)
        return folder / name

    return path_of
