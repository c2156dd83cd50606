"""All else that decides the bytes, in Python that MicroPython runs. `udstr` is a copy of it."""
