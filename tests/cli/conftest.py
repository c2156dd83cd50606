import pytest
from PIL import Image

from pictures import photograph


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Each test starts in a folder that holds grey.png and colour.png, 48×32."""
    monkeypatch.chdir(tmp_path)
    Image.fromarray(photograph(48, 32)).save("grey.png")
    Image.fromarray(photograph(48, 32, colour=True)).save("colour.png")
