"""Published cases, recomputed."""
