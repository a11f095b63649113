"""What every SQL engine shares: the plan as SELECT statements, and how it is evaluated."""
