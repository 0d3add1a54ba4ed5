"""Deliveries that are fetched. Each becomes a whole file in the inbox, and is taken in like any other."""
