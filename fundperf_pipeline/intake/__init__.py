"""The inbox, deliveries and their revocation."""
