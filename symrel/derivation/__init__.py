"""Steps, derivations, figures as data, and deciding whether a step holds."""
