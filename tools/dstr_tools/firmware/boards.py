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
ARCHITECTURES = (
    "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp", "xtensawin", "rv32imc", "x64",
)  # fmt: skip
