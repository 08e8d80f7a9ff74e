"""`python -m orderupto` is the `orderupto` command."""

from orderupto.cli.main import main

if __name__ == "__main__":
    main()
