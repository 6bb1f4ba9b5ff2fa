"""Readers of the files that users bring: rocket designs, trajectories, tables and modes."""
