"""PSOA RuleML: from source text to a `Program`."""
