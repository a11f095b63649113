"""The same queries on several engines, or with several settings: timed, and checked to agree."""
