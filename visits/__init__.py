"""Video visits: arranging them, and passing on what two browsers need to connect."""
