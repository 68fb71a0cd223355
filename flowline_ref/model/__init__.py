"""What is simulated: lines, designs, policies, and the sources of lifetimes and repair times."""
