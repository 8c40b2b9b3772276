"""The step that finds Herbrand functions after a named engine has left a bare verdict."""
