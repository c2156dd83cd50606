import signal

import pytest

# A shell starts background jobs with Ctrl-C ignored, which the commands under test would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Two workers each start on a half of the list, so the tests of minutes head the halves."""
    longest = [item for item in items if "_passes_every_" in item.name]
    for place, item in zip((0, len(items) // 2), longest, strict=False):
        items.remove(item)
        items.insert(place, item)
