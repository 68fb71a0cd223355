"""Beyond the paper: how long and how often to run, and how two results differ."""
