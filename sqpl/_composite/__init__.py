"""Engines that work by giving turns to other engines."""
