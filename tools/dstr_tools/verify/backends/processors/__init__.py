"""Emulated processors. Each runs one function, with just enough of the firmware around it."""
