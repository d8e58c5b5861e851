"""A run's results in the user's project: named, styled, and in a group of their own."""
