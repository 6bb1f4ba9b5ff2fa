import tempfile

import pytest


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path_factory, monkeypatch):
    """A killed worker leaves its copies of the files behind: here they are in pytest's care."""
    folder = str(tmp_path_factory.mktemp("scratch"))
    monkeypatch.setenv("TMPDIR", folder)
    monkeypatch.setattr(tempfile, "tempdir", folder)
