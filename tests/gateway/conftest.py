import numpy as np
import pytest
from PIL import Image

from dstr_tools.gateway.database import Database
from dstr_tools.gateway.intake import Intake
from dstr_tools.gateway.links.link import Delivery, Link
from dstr_tools.gateway.links.messages import uplinks_of_message
from dstr_tools.gateway.reports import Reports
from dstr_tools.gateway.retention import let_go
from dstr_tools.gateway.settings import Settings
from dstr_tools.gateway.workers import Workers


class Radio(Link):
    name, can_answer = "radio", True

    def __init__(self):
        self.requests = []

    def listen(self, station):
        pass

    def answer(self, route, request):
        self.requests.append(route.wrap(request))


class Stepped:
    """A gateway's parts with no threads, and a clock that the test moves."""

    def __init__(self, out):
        self.out, self.now, self.database = out, 1_800_000_000.0, None
        self.restart()

    def restart(self, **options):
        if self.database:
            self.database.close()
        self.settings, self.radio = Settings(self.out, **options), Radio()
        self.database, reports = Database(self.out), Reports()
        self.intake = Intake(self.database, self.settings, reports)
        self.workers = Workers(self.database, self.settings, reports, {"radio": self.radio}, False)
        self.workers.retry_problems()

    def store(self, *messages, sender="camera"):
        deliveries = [Delivery("radio", sender, uplinks_of_message(each)) for each in messages]
        self.intake.store(deliveries, self.now)

    def hear(self, *messages, sender="camera"):
        self.store(*messages, sender=sender)
        self.wait(0.3)

    def wait(self, seconds):
        self.now += seconds
        while any(self.workers.serve_each_sender(slow, self.now) for slow in (False, True)):
            pass

    def wait_days(self, days):
        self.wait(days * 86_400)
        while let_go(self.database, self.settings, self.now):
            pass

    def count(self, table):
        return self.database.one(f"SELECT count(*) FROM {table}")[0]

    @property
    def files(self):
        return sorted(self.out.rglob("*.png"), key=lambda path: path.name)

    def shows(self, *pictures):
        shown = [np.asarray(Image.open(path)) for path in self.files]
        return len(shown) == len(pictures) and all(map(np.array_equal, shown, pictures))


@pytest.fixture
def gateway(tmp_path):
    (tmp_path / "out").mkdir()
    stepped = Stepped(tmp_path / "out")
    yield stepped
    stepped.database.close()
