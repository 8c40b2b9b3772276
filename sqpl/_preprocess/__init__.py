"""The preprocessor: one file per technique, over a shared clause store and trail."""
