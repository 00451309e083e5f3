"""What activities share on the server: their calibrations, and the parts that each one supplies."""
