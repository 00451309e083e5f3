"""Who needs their therapist. `events` and `trends` hold the rules, and `items` gathers them."""
