"""Races tracekc against other compilers and counters, and reports on the results."""
