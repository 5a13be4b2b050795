"""`python -m notewright`."""

from notewright.cli import main

if __name__ == "__main__":
    main()
