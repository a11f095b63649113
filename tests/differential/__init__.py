"""Generated and public programs, whose answers are worked out apart from Transrun."""
