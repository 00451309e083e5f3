"""Exercising with no connection: the plan that a device keeps, and the work that it sends back."""
