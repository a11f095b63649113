"""What every language and engine shares: terms, programs, analyses and rewrites."""
