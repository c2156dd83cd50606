"""SSIMULACRA 2: how near a picture looks to its source, where 100 is the same."""

from io import BytesIO

from PIL import Image
from ssimulacra2 import compute_ssimulacra2

from dstr.images.pixels import Pixels


def ssimulacra(source: Pixels, decoded: Pixels) -> float:
    files = BytesIO(), BytesIO()  # the library reads only files
    for file, pixels in zip(files, (source, decoded), strict=True):
        Image.fromarray(pixels).save(file, "PPM")
    return float(compute_ssimulacra2(*files))
