"""`python -m symrel` is the `symrel` command."""

from symrel.cli.main import main

main()
