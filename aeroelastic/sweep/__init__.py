"""Many variations of a case, on every core or on a cluster."""
