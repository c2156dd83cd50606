"""The names by which a keyed picture may call for a file."""

from dstr.core.errors import DecodeError
from dstr.core.header import KEYED, Header
from dstr.core.reading import is_sealed, read_header
from dstr.kernels.checksum import CRC_BYTES


def key_name(header: Header) -> bytes | None:
    """That of the file which a picture was coded against, if any."""
    return bytes(header.key[:CRC_BYTES]) if header.features & KEYED else None


def as_keys(file: bytes) -> dict[bytes, bytes]:
    """The file by its name, if it can be a key.

    Zeros at its end may be padding or a part of its checksum, so it can have up to three names.
    """
    try:
        header = read_header(file)
    except DecodeError:
        return {}
    if header.mode != "compact" or header.features & KEYED or not is_sealed(file, header):
        return {}
    end = len(file.rstrip(b"\0"))
    return {file[: end + n][-CRC_BYTES:]: file[: end + n] for n in range(CRC_BYTES)}
