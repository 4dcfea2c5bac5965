"""Newton–Raphson with arc-length continuation and located events. It knows arrays only."""
