"""The integer codec and its tables against the float reference."""
