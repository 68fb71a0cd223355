"""The search of §4.2 (spec chapter 5): start at nlta.py, then figure_2.py."""
