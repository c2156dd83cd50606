"""`python -m dstr_tools` is the `dstr` command."""

from dstr_tools.cli import main

main()
