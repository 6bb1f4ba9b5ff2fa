"""The margin of each fin along a trajectory, the verdict on it, and the thickness that meets it."""
