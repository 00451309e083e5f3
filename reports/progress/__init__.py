"""What a progress report says, before it is laid out."""
