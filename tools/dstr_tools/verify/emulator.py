"""The manual's name for the emulator."""

from dstr_tools.verify.backends.emulator import Emulator as Emulator
