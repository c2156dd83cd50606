"""A set of tables trained on one camera's pictures, and its file."""

import hashlib
import json
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

KIND = "dstr table set"
VERSION = 1


@dataclass(frozen=True)
class TableSet:
    """The fields are in capitals because on a board a set is a module of constants."""

    MODE: str
    TRANSFORM: str
    SETTINGS: int
    DATA: bytes

    @property
    def NAME(self) -> bytes:
        """The four bytes by which a stream names the set."""
        text = f"{self.MODE} {self.TRANSFORM} {self.SETTINGS} "
        return hashlib.sha256(text.encode() + self.DATA).digest()[:4]

    def __repr__(self) -> str:
        return f"<table set {self.NAME.hex()} for {self.MODE} mode, {self.TRANSFORM}>"

    def to_json(self) -> str:
        fields = {
            "kind": KIND,
            "version": VERSION,
            "name": self.NAME.hex(),
            "mode": self.MODE,
            "transform": self.TRANSFORM,
            "settings": self.SETTINGS,
            "data": self.DATA.hex(),
        }
        return json.dumps(fields, indent=1) + "\n"

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "TableSet":
        try:
            fields = json.loads(Path(path).read_bytes())
        except ValueError:
            fields = None
        if not isinstance(fields, dict) or fields.get("kind") != KIND:
            raise ValueError(f"{path} is no table set, or is cut; `dstr tables train` writes one")
        version = fields.get("version")
        if type(version) is not int or version < 1:
            raise ValueError(
                f"the table set {path} is damaged: its version is {json.dumps(version)[:40]}, "
                f"where a whole number such as {VERSION} should be"
            )
        if version > VERSION:
            raise ValueError(
                f"{path} is a table set of version {version}, "
                f"and this dstr reads version {VERSION}; update dstr"
            )
        try:
            data = bytes.fromhex(fields["data"])
            tables = cls(fields["mode"], fields["transform"], fields["settings"], data)
            if tables.NAME.hex() == fields["name"]:
                return tables
        except (KeyError, TypeError, ValueError):
            pass
        raise ValueError(f"the table set {path} is damaged: its contents do not match its name")
