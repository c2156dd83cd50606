"""What each board's stock firmware can load."""

# The processor as mpy-cross names it. CircuitPython has no viper, and an .mpy format of its own.
BOARDS = {
    "rp2040": "armv6m",
    "rp2350": "armv7emsp",
    "esp32": "xtensawin",
    "esp32s3": "xtensawin",
    "esp32c3": "rv32imc",
    "stm32": "armv7emsp",
    "circuitpython": None,
}

# An ARM firmware also loads the code of those before its own. x64 is the Unix port on a PC.
# The numbers are those of an .mpy file's header.
ARCHITECTURES_BY_NUMBER = {
    4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 8: "armv7emdp",
    10: "xtensawin", 11: "rv32imc", 2: "x64",
}  # fmt: skip
ARCHITECTURES = tuple(ARCHITECTURES_BY_NUMBER.values())


def instruction_set(architecture: str) -> str:
    """The kernels use nothing that later ARM processors add to the Cortex-M3."""
    return "armv7m" if architecture.startswith("armv7") else architecture


def default_kernels(board: str, architecture: str | None, source: bool) -> str:
    """Native, but for an ESP32: no emulator here models its executable RAM."""
    if BOARDS[board] is None:
        return "plain"
    is_esp32 = board.startswith("esp32") or architecture == "xtensawin"
    return "viper" if source or is_esp32 else "native"


def first_micropython(architecture: str) -> str:
    """The first release that loads this processor's code from our .mpy files."""
    return "1.24" if architecture == "rv32imc" else "1.23"
