"""The pages on which people close a month. They call what the commands call, and hold no rule of their own."""
