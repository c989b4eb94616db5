"""The command line. Only `serve` imports Dash."""
