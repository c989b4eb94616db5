"""MT transfer-function formats."""
