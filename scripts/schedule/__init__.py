"""Record the time of each attempt on each formula, and fit the schedule by replaying them."""
