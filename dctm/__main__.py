"""Runs the command line, for `python -m dctm`."""

from dctm.cli import main

if __name__ == "__main__":
    main()
