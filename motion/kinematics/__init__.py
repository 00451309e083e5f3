"""From joint positions to anatomical measures on an even clock."""
