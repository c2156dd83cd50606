"""Importing this teaches Pillow the format.

>>> import dstr.pillow
>>> Image.open("photo.png").save("photo.dstr", quality=60)
>>> image = Image.open("photo.dstr")
"""

from typing import IO, Any

from PIL import Image, ImageFile

import dstr
from dstr.api.files import EncodeOptions
from dstr.core.header import MAGIC

_MODES = {"grey": "L", "grey16": "I;16"}
_ENOUGH_FOR_A_HEADER = 64


class DstrImageFile(ImageFile.ImageFile):
    """`info` holds what `dstr.info` gives. Before loading, `options` takes those of `decode`."""

    format = "DSTR"
    format_description = "dstr"

    def _open(self) -> None:
        assert self.fp
        try:
            header = dstr.info(self.fp.read(_ENOUGH_FOR_A_HEADER))
        except dstr.DecodeError as error:
            raise OSError(str(error)) from error  # what Pillow's callers catch
        self.info.update(header)
        self.options: dict[str, Any] = {}
        self._size = header.width, header.height
        self._mode = "I" if header.get("signed") else _MODES.get(header.colour, "RGB")
        self.tile = [ImageFile._Tile("dstr", (0, 0, *self.size), 0, (self,))]


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> tuple[int, int]:
        assert self.fd
        try:
            pixels = dstr.decode(self.fd.read(), **self.args[0].options)
        except dstr.DecodeError as error:
            raise OSError(str(error)) from error
        self.set_as_raw(pixels.tobytes(), "I;16S" if self.mode == "I" else None)
        return -1, 0


def _save(image: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    # Programs pass `dpi`, `exif` and the like to every format, and each takes only its own.
    given = image.encoderinfo
    options: Any = {name: given[name] for name in EncodeOptions.__annotations__ if name in given}
    # `save(name, **image.info)` passes what another format says, or the names of tables and keys.
    for name in ("tables", "key") if "colour" in image.info else image.info:
        if options.get(name) is image.info.get(name):
            options.pop(name, None)
    if options.get("mode", getattr(options.get("tables"), "MODE", None)) != "fixed":
        options.pop("progressive", None)  # JPEG's option of that name
    file.write(dstr.encode(image, **options))


Image.register_open(DstrImageFile.format, DstrImageFile, lambda start: start.startswith(MAGIC))
Image.register_decoder("dstr", _Decoder)
Image.register_save(DstrImageFile.format, _save)
Image.register_extension(DstrImageFile.format, ".dstr")
Image.register_mime(DstrImageFile.format, "image/x-dstr")
