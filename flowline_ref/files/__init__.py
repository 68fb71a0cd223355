"""Files in and out: line tables as people save them, checkpoints and goldens."""
