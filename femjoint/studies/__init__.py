"""Many runs: load cases, sweeps and samples; and fitting laws to measured curves."""
