"""The step that refutes a formula with dependency sets by a QBF that is easier to satisfy."""
