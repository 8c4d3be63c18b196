"""Markov chains in continuous and discrete time, solved exactly."""
