"""`python -m palletdsl` is the `palletdsl` command."""

from palletdsl._cli import main

if __name__ == "__main__":
    main()
