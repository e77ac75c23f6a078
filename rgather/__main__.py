"""`python -m rgather` is the `rgather` command."""

from rgather.cli import main

if __name__ == "__main__":
    main()
