"""Publication rules, releases, and one writer per format."""
