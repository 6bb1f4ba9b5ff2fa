"""The wing in time: gusts, turbulence, manoeuvres and disturbances, and its state-space model."""
