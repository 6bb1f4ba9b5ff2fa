"""Flutter, divergence and gust response of wings and fins."""
