"""`python -m hypermatch` is the `hypermatch` command."""

from hypermatch._cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
