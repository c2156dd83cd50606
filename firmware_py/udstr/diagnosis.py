"""What this firmware or bundle lacks. It is imported only when something is amiss."""

import sys

_PLAIN = "`dstr firmware --kernels plain`"


def failed_load(name: str, error: Exception) -> Exception:
    """Why a kernel did not load, and the way out."""
    mpy = getattr(sys.implementation, "_mpy", 0)
    if isinstance(error, MemoryError):
        if _lacks_executable_ram(error):
            return MemoryError(f"no executable RAM for {name}; use {_PLAIN}")
    elif not mpy >> 10:
        if _has_machine_code():
            return ValueError(
                "this firmware loads no machine code (an ESP32-C3 does from MicroPython 1.24); " +
                f"use {_PLAIN}"
            )
    elif isinstance(error, ValueError):
        if "arch" in str(error):
            return ValueError(f"{name} is for another processor; check `dstr firmware --board`")
        if ".mpy" in str(error):
            return ValueError(
                f"{name} is not in this firmware's .mpy version, {mpy & 255}.{mpy >> 8 & 3}; " +
                f"install one that loads 6.3, as MicroPython does since 1.23, or use {_PLAIN}"
            )
    return error


def _lacks_executable_ram(error: Exception) -> bool:
    """Only an ESP32 has RAM apart for code. The firmware's message says how much it wanted."""
    try:
        import esp32  # type: ignore[import-not-found]
    except ImportError:
        return sys.platform == "esp32"  # a build without that module, where nothing can tell
    largest = max([heap[2] for heap in esp32.idf_heap_info(esp32.HEAP_EXEC)] + [0])
    return any(word.isdigit() and int(word) > largest for word in str(error).split())


def _has_machine_code() -> bool:
    for kind in "native", "viper":
        try:
            __import__("udstr." + kind)
            return True
        except ImportError:
            pass
    return False


def unsigned_bytes(cells: memoryview) -> memoryview:
    """Where nothing can change a buffer's type, it must already be the right one."""
    if len(cells) and (len(bytes(cells[:1])) > 1 or min(cells) < 0):
        raise TypeError(
            "this firmware has neither memoryview.cast nor uctypes; pass bytes or a bytearray"
        )
    return cells


def overflow(error: Exception) -> Exception:
    try:
        int("9" * 20)
    except (OverflowError, ValueError):
        return ValueError("this firmware lacks long integers, which that option needs")
    return error
