"""The lifelike figure: its model, its scenes, and pictures of them."""
