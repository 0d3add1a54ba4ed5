"""The last stage: whose values the columns hold, and their conversion to a feed's rows."""
