"""The checks of the exercises (docs/exercises.md). The starter files are in exercises/."""
