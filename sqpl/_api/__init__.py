"""The definitions behind the names that `sqpl` exports."""
