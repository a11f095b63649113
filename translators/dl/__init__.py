"""The description logic SHIQ: its notations, and its way to function-free clauses."""
