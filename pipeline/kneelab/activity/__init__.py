"""What the wearer was doing at each moment, and what that adds up to in a day."""
