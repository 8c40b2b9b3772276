"""Check certificates against the original formula, sharing no reasoning with the engines."""
