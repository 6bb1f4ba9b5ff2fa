"""``python -m aeroelastic``."""

from aeroelastic.cli import main

if __name__ == "__main__":
    main()
