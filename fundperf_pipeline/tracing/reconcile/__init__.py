"""Another system's figures beside ours."""
