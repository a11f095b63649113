"""The PSOA normalizer: one file a pass, ordered in `pipeline`."""
