"""The comparisons on the validation page. Each module computes the tables and figures of one wing or group."""
