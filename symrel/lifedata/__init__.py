"""Life tests: what failure times say of the hazard, and inference for a constant one."""
