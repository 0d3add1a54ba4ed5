"""What a release may hold, and the rules that hold a class back."""
