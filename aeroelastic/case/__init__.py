"""The case file: its tables of keys, its units, and how it is loaded."""
