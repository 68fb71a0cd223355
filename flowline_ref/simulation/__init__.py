"""The continuous-flow simulation of §4.1: start at simulator.py."""
