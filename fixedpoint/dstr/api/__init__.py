"""The bodies of `dstr`'s public functions for files: arrays in, `dstr.core`, arrays out."""
